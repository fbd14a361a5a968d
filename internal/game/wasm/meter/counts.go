package meter

// wazero makes room for a list as soon as it has read the list's length. So one damaged length
// would have it allocate up to 100 GB, which ends the process. The functions here read every
// list first, and so show that its items are there.

// spareLocals is how many more locals a module may declare than it has bytes of code. Locals
// are declared by count alone, but to use one takes code.
const spareLocals = 1 << 20

// The parts of the name section that wazero reads.
const (
	namesModule    = 0
	namesFunctions = 1
	namesLocals    = 2
)

func checkCounts(sections map[byte]*section) {
	sections[sectionType].readItems((*reader).functionType)
	sections[sectionExport].readItems((*reader).export)
	sections[sectionElement].readItems((*reader).elementSegment)
	sections[sectionData].readItems((*reader).dataSegment)
	checkLocals(sections[sectionCode])
	checkNames(sections[sectionCustom])
}

func (s *section) readItems(item func(*reader)) {
	r := reader{s.items}
	for range s.count {
		item(&r)
	}
	r.end()
}

func (r *reader) list(item func(*reader)) {
	for range r.number() {
		item(r)
	}
}

func (r *reader) end() {
	if len(r.rest) > 0 {
		fail("a section is longer than its items")
	}
}

func (r *reader) index() { r.number() }

func (r *reader) functionType() {
	form := r.byte()
	if form != typeFunc {
		fail("type %#x is not of WebAssembly 2.0", form)
	}
	r.list((*reader).valueType)
	r.list((*reader).valueType)
}

func (r *reader) export() {
	r.sized()
	r.byte()
	r.index()
}

// expression reads a constant expression, which has no blocks.
func (r *reader) expression() {
	for op := byte(0); op != opEnd; {
		op, _ = r.instruction()
	}
}

// The flags that begin a segment of elements or of data.
const (
	segmentInactive    = 1 << iota // it has no offset
	segmentHasTarget               // if it is active, it names its table or memory
	segmentExpressions             // its elements are expressions, and not indices
)

// segmentHeader reads a segment's flags, and where it is to be put.
func (r *reader) segmentHeader() (flags uint32) {
	flags = r.number()
	if flags&segmentInactive != 0 {
		return flags
	}
	if flags&segmentHasTarget != 0 {
		r.index()
	}
	r.expression()
	return flags
}

func (r *reader) elementSegment() {
	flags := r.segmentHeader()
	elementType, element := (*reader).index, (*reader).index
	if flags&segmentExpressions != 0 {
		elementType, element = (*reader).valueType, (*reader).expression
	}
	if flags&(segmentInactive|segmentHasTarget) != 0 {
		elementType(r)
	}
	r.list(element)
}

func (r *reader) dataSegment() {
	r.segmentHeader()
	r.sized()
}

func checkLocals(code *section) {
	total := uint64(0)
	code.readItems(func(r *reader) {
		body := reader{r.sized()}
		total += body.locals()
	})
	if total > spareLocals+uint64(len(code.items)) {
		fail("it declares %d locals, far more than its code can use", total)
	}
}

func checkNames(names *section) {
	r := reader{names.items}
	r.take(names.count) // the section's own name
	for len(r.rest) > 0 {
		id, part := r.byte(), reader{r.sized()}
		switch id {
		case namesModule:
			part.sized()
		case namesFunctions:
			part.list((*reader).name)
		case namesLocals:
			part.list((*reader).localNames)
		default:
			continue
		}
		part.end()
	}
}

func (r *reader) name() {
	r.index()
	r.sized()
}

func (r *reader) localNames() {
	r.index()
	r.list((*reader).name)
}
