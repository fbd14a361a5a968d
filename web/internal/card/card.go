// Package card draws the picture that other sites show beside a link to this one.
package card

import (
	"bytes"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"sync"

	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/gobold"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"
)

// Width and Height are the picture's size in pixels, in the proportions that Open Graph advises.
const (
	Width  = 1200
	Height = 630
)

const (
	textLeft  = 430
	textWidth = Width - textLeft - 80
	// minSize is the smallest type that can be read in a preview. A longer line is cut.
	minSize = 30
	// maxLetters is more than a line holds at that size. It bounds the cost of cutting a line to
	// fit, which grows with the square of its length.
	maxLetters = 100
)

// Card is the text of a picture. The typeface has the Latin, Greek and Cyrillic scripts only, and
// a line with any other letter is left out.
type Card struct {
	// Topic stands above the heading, and Detail below it.
	Topic, Detail string
	// Heading has one or two lines.
	Heading []string
}

var typeface = sync.OnceValues(func() (*opentype.Font, error) { return opentype.Parse(gobold.TTF) })

// PNG draws the card. It is safe for concurrent use.
func (c Card) PNG() ([]byte, error) {
	canvas := image.NewPaletted(image.Rect(0, 0, Width, Height), palette())
	drawBorder(canvas)
	drawMark(canvas)

	const leading = 92
	baseline := 250 - leading/2*len(c.Heading)
	lines := []line{{c.Topic, 40, baseline, brass}}
	for _, text := range c.Heading {
		baseline += leading
		lines = append(lines, line{text, 76, baseline + 10, cream})
	}
	lines = append(lines, line{c.Detail, 38, baseline + leading, cream}, line{"PARLOR", 30, 550, brass})
	for _, l := range lines {
		if err := l.draw(canvas); err != nil {
			return nil, fmt.Errorf("drawing a preview: %w", err)
		}
	}

	var out bytes.Buffer
	encoder := png.Encoder{CompressionLevel: png.BestSpeed}
	if err := encoder.Encode(&out, canvas); err != nil {
		return nil, fmt.Errorf("encoding a preview: %w", err)
	}
	return out.Bytes(), nil
}

type line struct {
	text           string
	size, baseline int
	ink            ink
}

// draw shrinks the line until it fits, and cuts it if that is not enough.
func (l line) draw(canvas *image.Paletted) error {
	face, err := faceOf(l.size)
	if err != nil {
		return err
	}
	text := []rune(l.text)
	text = text[:min(len(text), maxLetters)]
	for _, letter := range text {
		if _, known := face.GlyphAdvance(letter); !known {
			return nil
		}
	}
	if width := font.MeasureString(face, string(text)).Ceil(); width > textWidth {
		face, err = faceOf(max(minSize, l.size*textWidth/width))
		if err != nil {
			return err
		}
	}
	for font.MeasureString(face, string(text)).Floor() > textWidth {
		text = append(text[:len(text)-2], '…')
	}
	shape := image.NewAlpha(image.Rect(textLeft, l.baseline-l.size, Width, l.baseline+l.size/2))
	drawer := font.Drawer{Dst: shape, Src: image.Opaque, Face: face, Dot: fixed.P(textLeft, l.baseline)}
	drawer.DrawString(string(text))
	l.ink.paint(canvas, shape)
	return nil
}

func faceOf(pixels int) (font.Face, error) {
	parsed, err := typeface()
	if err != nil {
		return nil, err
	}
	return opentype.NewFace(parsed, &opentype.FaceOptions{Size: float64(pixels), DPI: 72})
}

// An ink is the start of its shades in the palette, which run from the felt to the full colour.
// Anybody may ask for a picture, and one with a palette is far cheaper to encode.
type ink uint8

const (
	shades     = 32
	cream  ink = 0
	brass  ink = shades
)

func palette() color.Palette {
	felt := [3]int{0x14, 0x3d, 0x30}
	var colors color.Palette
	for _, full := range [][3]int{{0xfb, 0xf3, 0xdf}, {0xe9, 0xbd, 0x68}} {
		for shade := range shades {
			mix := func(channel int) uint8 { return uint8(felt[channel] + (full[channel]-felt[channel])*shade/(shades-1)) }
			colors = append(colors, color.RGBA{R: mix(0), G: mix(1), B: mix(2), A: 0xff})
		}
	}
	return colors
}

func (i ink) paint(canvas *image.Paletted, shape *image.Alpha) {
	for y := shape.Rect.Min.Y; y < shape.Rect.Max.Y; y++ {
		for x := shape.Rect.Min.X; x < shape.Rect.Max.X; x++ {
			if cover := shape.AlphaAt(x, y).A; cover > 0 {
				canvas.SetColorIndex(x, y, uint8(i)+cover/(256/shades))
			}
		}
	}
}
