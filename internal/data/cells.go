package data

// ReadTable loads a file that must be a table, for a caller that goes through it cell by cell.
func ReadTable(path string, opts Options) (*Table, error) {
	v, err := Read(path, opts)
	if err != nil {
		return nil, err
	}
	t, ok := v.(*Table)
	if !ok {
		return nil, faultf("save it as CSV or .xlsx", "%s is not a table", path)
	}
	return t, nil
}

// Header returns the names of the columns, or nil if they have none.
func (t *Table) Header() []string { return t.header }

// Len returns the number of rows below the header.
func (t *Table) Len() int { return len(t.rows) }

// Text returns a cell as it is written, without quotes and padding. Both indices start at 0.
func (t *Table) Text(r, col int) string { return t.rows[r].cells[col] }
