//go:build !early

package dynamicssz

import (
	"io"

	dynssz "github.com/pk910/dynamic-ssz"

	"sszdiff/adapter/child"
)

const preamble = "var codec = dynssz.NewDynSsz(specValues, dynssz.WithNoFastSsz())"

var _ child.Streamer = (*library)(nil)

func withoutFastSSZ(specValues map[string]any) *dynssz.DynSsz {
	return dynssz.NewDynSsz(specValues, dynssz.WithNoFastSsz())
}

func (l *library) MarshalWriter(value any, writer io.Writer) error {
	return l.ssz.MarshalSSZWriter(value, writer)
}

func (l *library) UnmarshalReader(value any, reader io.Reader, size int) error {
	return l.ssz.UnmarshalSSZReader(value, reader, size)
}

func (l *library) ReadsUnsized() bool {
	return l.dialect.UnsizedStreams
}
