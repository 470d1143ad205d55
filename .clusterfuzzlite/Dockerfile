FROM gcr.io/oss-fuzz-base/base-builder-rust
COPY . $SRC/sszdiff
COPY .clusterfuzzlite/build.sh $SRC/
WORKDIR $SRC/sszdiff
