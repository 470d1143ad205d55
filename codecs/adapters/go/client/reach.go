package client

import (
	"reflect"

	"sszdiff/adapter/schema"
)

// reach returns a struct's field in a form that can be set, even if it is private. Behind an
// embedded pointer that is nil it returns no value, unless it may allocate.
func reach(value reflect.Value, index []int, allocates bool) reflect.Value {
	for _, at := range index {
		if value.Kind() == reflect.Pointer {
			if value.IsNil() && !allocates {
				return reflect.Value{}
			} else if value.IsNil() {
				value.Set(reflect.New(value.Type().Elem()))
			}
			value = value.Elem()
		}
		if value = value.Field(at); !value.CanSet() {
			value = reflect.NewAt(value.Type(), value.Addr().UnsafePointer()).Elem()
		}
	}
	return value
}

// allocateEmbedded prepares a zero value for decoding. A method that is promoted from an embedded
// pointer cannot allocate its own receiver.
func (trust Trust) allocateEmbedded(t *schema.Type, value reflect.Value) {
	if t.Kind == schema.Container && value.Kind() == reflect.Struct {
		for _, field := range trust.pair(t, value.Type()).fields {
			reach(value, field.Index, true)
		}
	}
}

// noteUnread adds each field that holds no part of a value, as `Type.field`.
func (trust Trust) noteUnread(t *schema.Type, goType reflect.Type, unread map[string]bool) {
	switch goType = indirect(goType); {
	case t.Element != nil && (goType.Kind() == reflect.Slice || goType.Kind() == reflect.Array):
		trust.noteUnread(t.Element, goType.Elem(), unread)
	case t.Kind == schema.Container && goType.Kind() == reflect.Struct:
		paired := trust.pair(t, goType)
		for at, position := range paired.positions {
			if position < 0 {
				continue
			}
			holder := goType
			for _, step := range paired.fields[position].Index {
				for other := range holder.NumField() {
					key := holder.Name() + "." + holder.Field(other).Name
					if wasUnread, isSeen := unread[key]; !isSeen || wasUnread {
						unread[key] = other != step
					}
				}
				holder = indirect(holder.Field(step).Type)
			}
			paired.trust.noteUnread(paired.spec[at].Type, paired.fields[position].Type, unread)
		}
	}
}
