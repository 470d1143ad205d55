package electra

import (
	"errors"
	"slices"

	ssz "github.com/ferranbt/fastssz"
)

const maxDeposits = 8192
const maxWithdrawals = 16
const maxConsolidations = 2

// headSize is that of three offsets.
const headSize = 12

// ExecutionRequests has no ssz-max tags, so only its behaviour shows its limits.
type ExecutionRequests struct {
	Deposits       []DepositRequest
	Withdrawals    []WithdrawalRequest
	Consolidations []ConsolidationRequest
}

func (r *ExecutionRequests) UnmarshalSSZ(data []byte) error {
	if len(data) < headSize {
		return ssz.ErrSize
	}
	first, second, third := ssz.ReadOffset(data), ssz.ReadOffset(data[4:]), ssz.ReadOffset(data[8:])
	if first != headSize || second < first || third < second || third > uint64(len(data)) {
		return ssz.ErrOffset
	}
	return errors.Join(
		decodeList(&r.Deposits, data[first:second], depositSize, maxDeposits),
		decodeList(&r.Withdrawals, data[second:third], withdrawalSize, maxWithdrawals),
		decodeList(&r.Consolidations, data[third:], consolidationSize, maxConsolidations),
	)
}

func (r *ExecutionRequests) MarshalSSZ() ([]byte, error) {
	if len(r.Deposits) > maxDeposits || len(r.Withdrawals) > maxWithdrawals || len(r.Consolidations) > maxConsolidations {
		return nil, ssz.ErrListTooBig
	}
	var head, body []byte
	for _, list := range [][]byte{encodeList(r.Deposits), encodeList(r.Withdrawals), encodeList(r.Consolidations)} {
		head, body = ssz.WriteOffset(head, headSize+len(body)), append(body, list...)
	}
	return append(head, body...), nil
}

func (r *ExecutionRequests) HashTreeRoot() ([32]byte, error) {
	hasher := ssz.NewHasher()
	err := errors.Join(
		hashList(hasher, r.Deposits, maxDeposits),
		hashList(hasher, r.Withdrawals, maxWithdrawals),
		hashList(hasher, r.Consolidations, maxConsolidations),
	)
	if err != nil {
		return [32]byte{}, err
	}
	hasher.Merkleize(0)
	return hasher.HashRoot()
}

// request names no root method, so the package still compiles when a test renames that.
type request[T any] interface {
	*T
	UnmarshalSSZ([]byte) error
	fields() [][]byte
}

func decodeList[T any, P request[T]](list *[]T, data []byte, size, limit int) error {
	count, err := ssz.DivideInt2(len(data), size, limit)
	*list = make([]T, count)
	for at := 0; at < count && err == nil; at++ {
		err = P(&(*list)[at]).UnmarshalSSZ(data[at*size:][:size])
	}
	return err
}

func encodeList[T any, P request[T]](list []T) (data []byte) {
	for at := range list {
		data = append(data, slices.Concat(P(&list[at]).fields()...)...)
	}
	return data
}

func hashList[T any, P request[T]](hasher *ssz.Hasher, list []T, limit int) error {
	if len(list) > limit {
		return ssz.ErrListTooBig
	}
	start := hasher.Index()
	for at := range list {
		root, err := rootOfFields(P(&list[at]).fields())
		if err != nil {
			return err
		}
		hasher.Append(root[:])
	}
	hasher.MerkleizeWithMixin(start, uint64(len(list)), uint64(limit))
	return nil
}
