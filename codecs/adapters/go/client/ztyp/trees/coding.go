package trees

import (
	"bytes"

	"github.com/protolambda/ztyp/codec"
	"github.com/protolambda/ztyp/view"
)

// Held is a view, or the place for one.
type Held struct {
	Definition view.TypeDef
	view.View
}

// Reader has all of the encoding as its scope.
func Reader(encoding []byte) *codec.DecodingReader {
	return codec.NewDecodingReader(bytes.NewReader(encoding), uint64(len(encoding)))
}

// Decode replaces the view that is held.
func Decode(into *Held, encoding []byte) (err error) {
	into.View, err = into.Definition.Deserialize(Reader(encoding))
	return err
}

// Encode appends the view's encoding to the buffer.
func Encode(value view.View, buffer []byte) ([]byte, error) {
	written := bytes.NewBuffer(buffer)
	err := value.Serialize(codec.NewEncodingWriter(written))
	return written.Bytes(), err
}
