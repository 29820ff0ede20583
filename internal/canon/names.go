package canon

import "strconv"

// VariableNames names the variables of the smooth problem: the model's as it
// does, such as x[3], and auxiliaries _t0, _t1, ….
func (p *Problem) VariableNames() []string {
	names, auxiliaries := make([]string, len(p.variables)), 0
	for i, v := range p.variables {
		if v.unknown >= 0 {
			variable, k := p.Model.VariableOf(int(v.unknown))
			names[i] = variable.Entry(k)
		} else {
			names[i] = "_t" + strconv.Itoa(auxiliaries)
			auxiliaries++
		}
	}
	return names
}

// RowNames names the rows of the smooth problem: the model's by label or else
// by line, such as flow[3] or _line7, and auxiliaries _r0, _r1, …. A name that
// comes again, as in a loop, gains .2, .3, ….
func (p *Problem) RowNames() []string {
	names, auxiliaries := make([]string, len(p.rows)), 0
	seen := map[string]int{}
	for i, r := range p.rows {
		if r.written < 0 {
			names[i] = "_r" + strconv.Itoa(auxiliaries)
			auxiliaries++
			continue
		}
		written := p.Model.Rows[r.written]
		c := &p.Model.Written.Constraints[written.Constraint]
		name := c.Label
		if name == "" {
			if name = "_line"; c.Source != nil {
				name += strconv.Itoa(c.Source.Line)
			}
		}
		shape, _ := c.Shape()
		name += shape.Subscript(written.Position)
		if seen[name]++; seen[name] > 1 {
			name += "." + strconv.Itoa(seen[name])
		}
		names[i] = name
	}
	return names
}
