package lang

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/nlpx-go/nlpx/internal/backstage"
)

func TestPlotsWithOneTitleShareAFigure(t *testing.T) {
	m := load(t, `x = variable((3, 2))
plot = 2
line = [1, 2, 3]
plot "A": line(line, x, label=["u", "v"], xlabel="t")
plot "B": heatmap(x)
for i in range(plot):
    plot "A": circles(x[:, i], 0, plot), equal=true`)
	require.Len(t, backstage.Figures(m), 2)
	a := backstage.Figures(m)[0]
	require.Len(t, a.Marks, 3)
	assert.Equal(t, "t", a.XLabel)
	assert.True(t, a.Equal)
	assert.Equal(t, []string{"u", "v"}, a.Marks[0].Labels)
	assert.Equal(t, []float64{1, 2, 3}, a.Marks[0].X.Literal().Values())
	assert.Equal(t, []float64{2}, a.Marks[2].R.Literal().Values())
	assert.Equal(t, "heatmap", backstage.Figures(m)[1].Marks[0].Kind)
}
