module example.com/tagged/v5

go 1.21

require github.com/ferranbt/fastssz v1.0.0

require (
	github.com/emicklei/dot v1.6.2 // indirect
	github.com/klauspost/cpuid/v2 v2.0.9 // indirect
	github.com/minio/sha256-simd v1.0.0 // indirect
	github.com/mitchellh/mapstructure v1.3.2 // indirect
	gopkg.in/yaml.v2 v2.3.0 // indirect
)
