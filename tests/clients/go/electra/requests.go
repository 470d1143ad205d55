// Package electra has the requests that an execution payload makes of the beacon chain.
package electra

import (
	"slices"

	ssz "github.com/ferranbt/fastssz"
)

const depositSize, withdrawalSize, consolidationSize = 192, 76, 116

func number(value uint64) []byte { return ssz.MarshalUint64(nil, value) }

// rootOfFields takes the encodings of fields that are all numbers or byte vectors.
func rootOfFields(fields [][]byte) ([32]byte, error) {
	hasher := ssz.NewHasher()
	for _, field := range fields {
		hasher.PutBytes(field)
	}
	hasher.Merkleize(0)
	return hasher.HashRoot()
}

type DepositRequest struct {
	Pubkey                [48]byte
	WithdrawalCredentials [32]byte
	Amount                uint64
	Signature             [96]byte
	Index                 uint64
}

func (r *DepositRequest) UnmarshalSSZ(data []byte) error {
	if len(data) != depositSize {
		return ssz.ErrSize
	}
	r.Pubkey, r.WithdrawalCredentials = [48]byte(data), [32]byte(data[48:])
	r.Amount = ssz.UnmarshallUint64(data[80:])
	r.Signature = [96]byte(data[88:])
	r.Index = ssz.UnmarshallUint64(data[184:])
	return nil
}

func (r *DepositRequest) fields() [][]byte {
	return [][]byte{r.Pubkey[:], r.WithdrawalCredentials[:], number(r.Amount), r.Signature[:], number(r.Index)}
}

func (r *DepositRequest) MarshalSSZ() ([]byte, error)     { return slices.Concat(r.fields()...), nil }
func (r *DepositRequest) HashTreeRoot() ([32]byte, error) { return rootOfFields(r.fields()) }

type WithdrawalRequest struct {
	SourceAddress   [20]byte
	ValidatorPubkey [48]byte
	Amount          uint64
}

func (r *WithdrawalRequest) UnmarshalSSZ(data []byte) error {
	if len(data) != withdrawalSize {
		return ssz.ErrSize
	}
	r.SourceAddress, r.ValidatorPubkey = [20]byte(data), [48]byte(data[20:])
	r.Amount = ssz.UnmarshallUint64(data[68:])
	return nil
}

func (r *WithdrawalRequest) fields() [][]byte {
	return [][]byte{r.SourceAddress[:], r.ValidatorPubkey[:], number(r.Amount)}
}

func (r *WithdrawalRequest) MarshalSSZ() ([]byte, error)     { return slices.Concat(r.fields()...), nil }
func (r *WithdrawalRequest) HashTreeRoot() ([32]byte, error) { return rootOfFields(r.fields()) }

type ConsolidationRequest struct {
	SourceAddress [20]byte
	SourcePubkey  [48]byte
	TargetPubkey  [48]byte
}

func (r *ConsolidationRequest) UnmarshalSSZ(data []byte) error {
	if len(data) != consolidationSize {
		return ssz.ErrSize
	}
	r.SourceAddress, r.SourcePubkey, r.TargetPubkey = [20]byte(data), [48]byte(data[20:]), [48]byte(data[68:])
	return nil
}

func (r *ConsolidationRequest) fields() [][]byte {
	return [][]byte{r.SourceAddress[:], r.SourcePubkey[:], r.TargetPubkey[:]}
}

func (r *ConsolidationRequest) MarshalSSZ() ([]byte, error)     { return slices.Concat(r.fields()...), nil }
func (r *ConsolidationRequest) HashTreeRoot() ([32]byte, error) { return rootOfFields(r.fields()) }
