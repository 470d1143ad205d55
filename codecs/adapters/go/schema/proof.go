package schema

import (
	"encoding/hex"
	"encoding/json"
	"errors"
	"strconv"
)

// ErrIndexTooLarge marks a generalized index that an int, as the libraries take it, cannot hold.
var ErrIndexTooLarge = errors.New("a generalized index does not fit an int")

// Hex is a byte string that JSON holds as hex without a prefix.
type Hex []byte

// UnmarshalText implements encoding.TextUnmarshaler.
func (h *Hex) UnmarshalText(text []byte) (err error) {
	*h, err = hex.DecodeString(string(text))
	return err
}

// ProofRequest is the `extra` of an operation that builds or verifies a proof.
type ProofRequest struct {
	Indices         []int
	Root            []byte
	Leaves, Helpers [][]byte
}

// ReadProofRequest reads an `extra`.
func ReadProofRequest(extra []byte) (ProofRequest, error) {
	var written struct {
		Indices []string `json:"indices"`
		Root    Hex      `json:"root"`
		Leaves  []Hex    `json:"leaves"`
		Proof   []Hex    `json:"proof"`
	}
	if err := json.Unmarshal(extra, &written); err != nil {
		return ProofRequest{}, err
	}
	request := ProofRequest{Root: written.Root, Leaves: byteStrings(written.Leaves), Helpers: byteStrings(written.Proof)}
	for _, decimal := range written.Indices {
		index, err := strconv.Atoi(decimal)
		if errors.Is(err, strconv.ErrRange) {
			return ProofRequest{}, ErrIndexTooLarge
		} else if err != nil {
			return ProofRequest{}, err
		}
		request.Indices = append(request.Indices, index)
	}
	return request, nil
}

func byteStrings(written []Hex) [][]byte {
	converted := make([][]byte, len(written))
	for at, bytes := range written {
		converted[at] = bytes
	}
	return converted
}
