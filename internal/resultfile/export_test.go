package resultfile

import "io"

// WriteXLSXWithRows lets a test fill sheets without a million rows.
func (r *Result) WriteXLSXWithRows(w io.Writer, maxRows int) error { return r.writeXLSX(w, maxRows) }
