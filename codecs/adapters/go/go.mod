module sszdiff/adapter

go 1.24

require (
	github.com/ferranbt/fastssz v1.0.0
	github.com/pk910/dynamic-ssz v1.4.0
	github.com/protolambda/ztyp v0.2.2
	golang.org/x/crypto v0.31.0
)

require (
	github.com/emicklei/dot v1.6.2 // indirect
	github.com/holiman/uint256 v1.2.0 // indirect
	github.com/klauspost/cpuid/v2 v2.3.0 // indirect
	github.com/minio/sha256-simd v1.0.0 // indirect
	github.com/mitchellh/mapstructure v1.3.2 // indirect
	github.com/pk910/hashtree-bindings v0.2.6 // indirect
	golang.org/x/mod v0.23.0 // indirect
	golang.org/x/sync v0.11.0 // indirect
	golang.org/x/sys v0.30.0 // indirect
	golang.org/x/tools v0.30.0 // indirect
	gopkg.in/yaml.v2 v2.3.0 // indirect
	gopkg.in/yaml.v3 v3.0.1 // indirect
)

tool (
	github.com/ferranbt/fastssz/sszgen
	github.com/pk910/dynamic-ssz/dynssz-gen
)
