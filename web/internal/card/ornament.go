package card

import (
	"image"
	"math"

	"golang.org/x/image/vector"
)

// drawBorder draws a double rule around the picture.
func drawBorder(canvas *image.Paletted) {
	const fullBrass = uint8(brass) + shades - 1
	for _, inset := range []int{22, 23, 24, 32} {
		box := canvas.Rect.Inset(inset)
		for x := box.Min.X; x <= box.Max.X; x++ {
			canvas.SetColorIndex(x, box.Min.Y, fullBrass)
			canvas.SetColorIndex(x, box.Max.Y, fullBrass)
		}
		for y := box.Min.Y; y <= box.Max.Y; y++ {
			canvas.SetColorIndex(box.Min.X, y, fullBrass)
			canvas.SetColorIndex(box.Max.X, y, fullBrass)
		}
	}
}

// point is in the units of static/mark.svg, which is 64 wide and high.
type point struct{ x, y float64 }

// drawMark draws the site's mark, a pawn in a doorway.
func drawMark(canvas *image.Paletted) {
	// The inner outline runs against the outer one, and so cuts a hole in it.
	outer := append(arc(point{32, 26}, 24, math.Pi, 2*math.Pi), point{56, 62}, point{8, 62})
	inner := append(arc(point{32, 26}, 19.5, 2*math.Pi, math.Pi), point{12.5, 57.5}, point{51.5, 57.5})
	brass.paint(canvas, fill(outer, inner))

	head := arc(point{32, 23.5}, 7.5, 0, 2*math.Pi)
	body := []point{{27.5, 34}, {36.5, 34}, {37, 39.5}, {38.5, 44}, {41.5, 48}, {22.5, 48}, {25.5, 44}, {27, 39.5}}
	cream.paint(canvas, fill(head, bar(25.75, 38.25, 33.25, 1.75), body, bar(21.75, 42.25, 50.75, 2.25)))
}

// bar is a horizontal line with round ends.
func bar(left, right, y, radius float64) []point {
	return append(arc(point{left, y}, radius, math.Pi/2, 3*math.Pi/2), arc(point{right, y}, radius, -math.Pi/2, math.Pi/2)...)
}

func arc(centre point, radius, from, to float64) []point {
	const steps = 48
	points := make([]point, steps+1)
	for i := range points {
		sin, cos := math.Sincos(from + (to-from)*float64(i)/steps)
		points[i] = point{centre.x + radius*cos, centre.y + radius*sin}
	}
	return points
}

func fill(outlines ...[]point) *image.Alpha {
	const scale, size, left = 5, 64 * 5, 75
	rasterizer := vector.NewRasterizer(size, size)
	for _, outline := range outlines {
		rasterizer.MoveTo(float32(scale*outline[0].x), float32(scale*outline[0].y))
		for _, p := range outline[1:] {
			rasterizer.LineTo(float32(scale*p.x), float32(scale*p.y))
		}
		rasterizer.ClosePath()
	}
	shape := image.NewAlpha(rasterizer.Bounds())
	rasterizer.Draw(shape, shape.Rect, image.Opaque, image.Point{})
	shape.Rect = shape.Rect.Add(image.Pt(left, (Height-size)/2))
	return shape
}
