package data

import (
	"encoding/binary"
	"math"
	"regexp"
	"strconv"
	"strings"
	"sync"
)

const npyMark = "\x93NUMPY"

// An npyHeader describes an array in the format of numpy.lib.format, versions 1 to 3.
type npyHeader struct {
	dtype
	fortran bool
	dims    []int
}

// A dtype is the type of an array's items.
type dtype struct {
	order binary.ByteOrder
	kind  byte
	size  int // in bytes
}

// npyFields matches the entries of the Python dictionary that a header is.
var npyFields = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`['"](descr|fortran_order|shape)['"]\s*:\s*('[^']*'|"[^"]*"|\([^)]*\)|\[|\w+)`)
})

// parseNPYHeader also returns the bytes that follow the header.
func parseNPYHeader(place string, content []byte) (h npyHeader, body []byte, err error) {
	text, body, ok := cutNPYHeader(content)
	if !ok {
		return h, nil, damaged(place, "it does not start with the header of a NumPy array")
	}
	fields := map[string]string{}
	for _, match := range npyFields().FindAllStringSubmatch(text, -1) {
		fields[match[1]] = match[2]
	}
	h.fortran = fields["fortran_order"] == "True"
	h.dims, ok = parseDims(fields["shape"])
	if h.dtype, err = parseDtype(place, strings.Trim(fields["descr"], `'"`)); err != nil {
		return h, nil, err
	}
	if !ok || !h.fortran && fields["fortran_order"] != "False" {
		return h, nil, damaged(place, "its header gives no valid shape and order")
	}
	return h, body, nil
}

func cutNPYHeader(content []byte) (header string, body []byte, ok bool) {
	const lengthAt = len(npyMark) + 2 // past the version
	if len(content) < lengthAt+4 || string(content[:len(npyMark)]) != npyMark {
		return "", nil, false
	}
	var length uint64
	switch content[len(npyMark)] {
	case 1:
		length, body = uint64(binary.LittleEndian.Uint16(content[lengthAt:])), content[lengthAt+2:]
	case 2, 3:
		length, body = uint64(binary.LittleEndian.Uint32(content[lengthAt:])), content[lengthAt+4:]
	}
	if length == 0 || length > uint64(len(body)) {
		return "", nil, false
	}
	return string(body[:length]), body[length:], true
}

func parseDims(tuple string) (dims []int, ok bool) {
	const mostAxes = 64 // as in NumPy
	for _, word := range strings.FieldsFunc(tuple, func(r rune) bool { return strings.ContainsRune("(), L", r) }) {
		n, err := strconv.ParseUint(word, 10, 31)
		if err != nil {
			return nil, false
		}
		dims = append(dims, int(n))
	}
	return dims, strings.HasPrefix(tuple, "(") && len(dims) <= mostAxes
}

func parseDtype(place, descr string) (dtype, error) {
	d := dtype{order: binary.LittleEndian}
	if strings.HasPrefix(descr, ">") {
		d.order = binary.BigEndian
	}
	code := strings.TrimLeft(descr, "<>|=")
	if code == "" {
		return d, damaged(place, "its header gives no type")
	}
	size, _ := strconv.ParseUint(code[1:], 10, 24) // 0 is refused below
	d.kind, d.size = code[0], int(size)
	switch code {
	case "b1", "i1", "i2", "i4", "i8", "u1", "u2", "u4", "u8", "f2", "f4", "f8":
		return d, nil
	}
	switch {
	case d.kind == 'U' && size > 0:
		d.size *= 4
		return d, nil
	case d.kind == 'S' && size > 0:
		return d, nil
	case d.kind == 'O':
		return d, faultf("save a.astype(float)", "%s holds pickled Python objects, which are never loaded", place)
	case d.kind == 'c':
		return d, faultf("save a.real and a.imag apart", "%s holds complex numbers", place)
	case d.kind == '[':
		return d, faultf("save each field as an array of its own with numpy.savez", "%s holds records with fields", place)
	}
	return d, faultf("save a.astype(float)", "%s holds items of the type %s, which read does not take", place, quote(descr))
}

func (d dtype) number(item []byte) float64 {
	var bits uint64
	switch d.size {
	case 1:
		bits = uint64(item[0])
	case 2:
		bits = uint64(d.order.Uint16(item))
	case 4:
		bits = uint64(d.order.Uint32(item))
	default:
		bits = d.order.Uint64(item)
	}
	switch unused := 64 - 8*d.size; {
	case d.kind == 'b':
		return float64(min(bits, 1))
	case d.kind == 'u':
		return float64(bits)
	case d.kind == 'i':
		return float64(int64(bits<<unused) >> unused)
	case d.size == 2:
		return halfPrecision(bits)
	case d.size == 4:
		return float64(math.Float32frombits(uint32(bits)))
	}
	return math.Float64frombits(bits)
}

// halfPrecision decodes IEEE 754 binary16: a sign, 5 bits of exponent and 10 of fraction.
func halfPrecision(bits uint64) float64 {
	sign, exponent, fraction := 1-2*float64(bits>>15), int(bits>>10&31), float64(bits&1023)
	switch {
	case exponent == 0:
		return sign * math.Ldexp(fraction, -24)
	case exponent < 31:
		return sign * math.Ldexp(1024+fraction, exponent-25)
	case fraction == 0:
		return sign * math.Inf(1)
	}
	return math.NaN()
}

func (d dtype) text(item []byte) string {
	if d.kind == 'S' {
		return strings.TrimRight(asUTF8(item), "\x00")
	}
	runes := make([]rune, d.size/4)
	for k := range runes {
		runes[k] = rune(d.order.Uint32(item[4*k:]))
	}
	return strings.TrimRight(string(runes), "\x00")
}
