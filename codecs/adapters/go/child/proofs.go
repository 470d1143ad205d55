package child

import (
	"bytes"
	"errors"

	"sszdiff/adapter/schema"
)

var errProofRefused = errors.New("the verifier returned false")

func readProofRequest(c *testCase) (schema.ProofRequest, error) {
	request, err := schema.ReadProofRequest(c.extra)
	if errors.Is(err, schema.ErrIndexTooLarge) {
		return request, ErrUnsupported
	} else if err != nil {
		// Returned, it would pass for the library's refusal.
		panic(err)
	}
	return request, nil
}

func (r *runner) prove(op operation, c *testCase, value any) ([]byte, error) {
	request, err := readProofRequest(c)
	if err != nil {
		return nil, err
	}
	var proof Proof
	switch op {
	case prove:
		proof, err = r.library.Prove(value, request.Indices[0])
	case proveMulti:
		proof, err = r.library.ProveMulti(value, request.Indices)
	default:
		proof, err = r.library.ProveCompressed(value, request.Indices)
	}
	if err != nil {
		return nil, err
	}
	payload, zeroLevels := bytes.Join(proof.Leaves, nil), proof.ZeroLevels
	for _, helper := range proof.Helpers {
		switch {
		case op != proveCompressed:
			payload = append(payload, helper...)
		case helper == nil && len(zeroLevels) > 0:
			payload, zeroLevels = append(payload, 1, byte(zeroLevels[0])), zeroLevels[1:]
		default:
			payload = append(append(payload, 0), helper...)
		}
	}
	return payload, nil
}

func (r *runner) verify(op operation, c *testCase) ([]byte, error) {
	request, err := readProofRequest(c)
	if err != nil {
		return nil, err
	}
	var isAccepted bool
	if op == verify {
		isAccepted, err = r.library.Verify(request.Root, request.Indices[0], request.Leaves[0], request.Helpers)
	} else {
		isAccepted, err = r.library.VerifyMulti(request.Root, request.Indices, request.Leaves, request.Helpers)
	}
	if err == nil && !isAccepted {
		err = errProofRefused
	}
	return nil, err
}
