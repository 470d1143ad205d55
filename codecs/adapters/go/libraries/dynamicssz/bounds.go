//go:build !nobounds

package dynamicssz

import (
	"math"
	"reflect"

	dynssz "github.com/pk910/dynamic-ssz"
	"github.com/pk910/dynamic-ssz/ssztypes"
)

func (l *library) Bounds(value any) (least, greatest uint64, err error) {
	return bounds(l.ssz, value)
}

// bounds reads the type's descriptor, which has a greatest size only where the size is fixed.
func bounds(codec *dynssz.DynSsz, value any) (least, greatest uint64, err error) {
	descriptor, err := codec.GetTypeCache().GetTypeDescriptor(reflect.TypeOf(value), nil, nil, nil)
	if err != nil {
		return 0, 0, err
	}
	if descriptor.SszTypeFlags&ssztypes.SszTypeFlagIsDynamic != 0 {
		return uint64(descriptor.MinSize), math.MaxUint64, nil
	}
	return uint64(descriptor.MinSize), uint64(descriptor.Size), nil
}
