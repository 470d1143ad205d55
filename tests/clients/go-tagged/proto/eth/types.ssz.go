// Code generated in imitation of sszgen, whose header this is. DO NOT EDIT.

package eth

import (
	"errors"

	ssz "github.com/ferranbt/fastssz"

	"example.com/tagged/v5/config/fieldparams"
)

const headerSize, signedHeaderSize = 112, 208

func (h *BeaconBlockHeader) UnmarshalSSZ(data []byte) error {
	if len(data) != headerSize {
		return ssz.ErrSize
	}
	data = append([]byte{}, data...)
	h.Slot, h.ProposerIndex = ssz.UnmarshallUint64(data), ssz.UnmarshallUint64(data[8:])
	h.ParentRoot, h.StateRoot, h.BodyRoot = data[16:48], data[48:80], data[80:]
	return nil
}

func (h *BeaconBlockHeader) MarshalSSZ() ([]byte, error) {
	data := ssz.MarshalUint64(ssz.MarshalUint64(nil, h.Slot), h.ProposerIndex)
	return append(append(append(data, h.ParentRoot...), h.StateRoot...), h.BodyRoot...), nil
}

func (s *SignedBeaconBlockHeader) UnmarshalSSZ(data []byte) error {
	if len(data) != signedHeaderSize {
		return ssz.ErrSize
	}
	data = append([]byte{}, data...)
	s.Header, s.Signature, s.Source = new(BeaconBlockHeader), data[headerSize:], "network"
	return s.Header.UnmarshalSSZ(data[:headerSize])
}

func (s *SignedBeaconBlockHeader) MarshalSSZ() ([]byte, error) {
	data, err := s.Header.MarshalSSZ()
	return append(data, s.Signature...), err
}

func (p *ProposerSlashing) UnmarshalSSZ(data []byte) error {
	if len(data) != 2*signedHeaderSize {
		return ssz.ErrSize
	}
	p.Header_1, p.Header_2 = new(SignedBeaconBlockHeader), new(SignedBeaconBlockHeader)
	return errors.Join(p.Header_1.UnmarshalSSZ(data[:signedHeaderSize]), p.Header_2.UnmarshalSSZ(data[signedHeaderSize:]))
}

func (p *ProposerSlashing) MarshalSSZ() ([]byte, error) {
	first, err := p.Header_1.MarshalSSZ()
	second, secondErr := p.Header_2.MarshalSSZ()
	return append(first, second...), errors.Join(err, secondErr)
}

func (s *SyncAggregate) UnmarshalSSZ(data []byte) error {
	if len(data) != fieldparams.SyncCommitteeBytes+96 {
		return ssz.ErrSize
	}
	data = append([]byte{}, data...)
	s.SyncCommitteeBits, s.SyncCommitteeSignature = data[:len(data)-96], data[len(data)-96:]
	return nil
}

func (s *SyncAggregate) MarshalSSZ() ([]byte, error) {
	return append(append([]byte{}, s.SyncCommitteeBits...), s.SyncCommitteeSignature...), nil
}
