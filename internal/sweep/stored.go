package sweep

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/nlpx-go/nlpx/internal/engine"
	"github.com/nlpx-go/nlpx/internal/shard"
	"github.com/nlpx-go/nlpx/pkg/solver"
)

// stampColumns end each line of CSV.
var stampColumns = []string{"sweep.format", "sweep.fingerprint", "sweep.rows", "sweep.shard"}

const (
	byteOrderMark = "\ufeff"
	jsonBeginning = `{"scenario": `
)

var errNotARow = errors.New("it is not a row of a sweep")

// A storedRow is what resuming and merging need to know of a line.
type storedRow struct {
	stamp
	scenario int
	status   solver.Status
}

// A form is the way in which the rows of a file are written. The zero value is JSON Lines.
type form struct {
	header        string // of CSV, without its line end
	width, status int    // the number of its columns, and the place of that one
}

// formOf tells the form by the first line of a file, which for JSON Lines is yet to be parsed.
func formOf(first []byte) (form, bool) {
	if bytes.HasPrefix(first, []byte(jsonBeginning)) {
		return form{}, true
	}
	names := cellsOf(bytes.TrimPrefix(first, []byte(byteOrderMark)))
	f := form{string(first), len(names), slices.Index(names, "status")}
	return f, f.status > 0 && names[0] == "scenario" && slices.Contains(names, stampColumns[0])
}

func cellsOf(line []byte) []string {
	if !bytes.ContainsRune(line, '"') {
		return strings.Split(string(line), ",")
	}
	cells, err := csv.NewReader(bytes.NewReader(line)).Read()
	if err != nil {
		return nil
	}
	return cells
}

func (f form) isCSV() bool { return f.header != "" }

func (f form) String() string {
	if f.isCSV() {
		return "CSV"
	}
	return "JSON Lines"
}

// frame returns the two ends of a line, which are all of it that depends on the stamp.
func (f form) frame(s stamp, scenario int) (opening, closing string) {
	if f.isCSV() {
		return strconv.Itoa(scenario) + ",", fmt.Sprintf(",%d,%s,%d,%s", format, s.fingerprint, s.rows, s.shardText())
	}
	opening = fmt.Sprintf(`{"scenario": %d, "sweep": {"format": %d, "fingerprint": "%s", "rows": %d`, scenario, format, s.fingerprint, s.rows)
	if text := s.shardText(); text != "" {
		opening += `, "shard": "` + text + `"`
	}
	return opening + "}, ", "}"
}

// line puts a body into its frame.
func (f form) line(s stamp, scenario int, body []byte) []byte {
	opening, closing := f.frame(s, scenario)
	return slices.Concat([]byte(opening), body, []byte(closing+"\n"))
}

// fields are the parts of a line that say where it belongs.
type fields struct {
	Scenario int
	Status   solver.Status
	Sweep    struct {
		Format, Rows       int
		Fingerprint, Shard string
	}
}

// fieldsOf leaves zero what it cannot read, which the frame then shows.
func (f form) fieldsOf(line []byte) (x fields) {
	if !f.isCSV() {
		_ = json.Unmarshal(line, &x)
	} else if cells := cellsOf(line); len(cells) == f.width && f.width > len(stampColumns) {
		last := cells[f.width-len(stampColumns):]
		x.Scenario, _ = strconv.Atoi(cells[0])
		x.Sweep.Format, _ = strconv.Atoi(last[0])
		x.Sweep.Rows, _ = strconv.Atoi(last[2])
		x.Status, x.Sweep.Fingerprint, x.Sweep.Shard = solver.Status(cells[f.status]), last[1], last[3]
	}
	return x
}

// parse reads a line without its end. The body is what lies within the frame.
func (f form) parse(line []byte) (r storedRow, body []byte, err error) {
	x := f.fieldsOf(line)
	if x.Sweep.Format > format {
		return r, nil, fmt.Errorf("it has format %d, which needs a newer nlpx", x.Sweep.Format)
	}
	r = storedRow{stamp{fingerprint: x.Sweep.Fingerprint, rows: x.Sweep.Rows}, x.Scenario, x.Status}
	if x.Sweep.Shard != "" {
		r.shard, _ = shard.Parse(x.Sweep.Shard)
	}
	opening, closing := f.frame(r.stamp, r.scenario)
	body, opens := bytes.CutPrefix(line, []byte(opening))
	body, closes := bytes.CutSuffix(body, []byte(closing))
	if !opens || !closes || !engine.IsStatus(r.status) || r.scenario < 0 || r.scenario >= r.rows {
		return r, nil, errNotARow
	}
	return r, body, nil
}
