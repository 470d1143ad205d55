# The image for kubernetes.yaml, with the Rust libraries. From the project's root:
#   docker build -f deploy/Dockerfile -t sszdiff .
FROM rust:1.90-bookworm AS build
WORKDIR /source
COPY . .
RUN cargo build --release --locked

FROM debian:bookworm-slim
COPY --from=build /source/target/release/sszdiff /usr/local/bin/
WORKDIR /data
CMD ["sszdiff", "run"]
