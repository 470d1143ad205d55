# sszdiff with the tools that build a client in Rust, Go or JavaScript, and the Python libraries. From the project's root:
#   docker build -f deploy/Dockerfile -t sszdiff .
# Teku also needs a JDK, which this image lacks.
FROM rust:1.95-trixie AS build
WORKDIR /source
COPY . .
RUN cargo build --release --locked

FROM rust:1.95-trixie
RUN apt-get update && apt-get install --yes --no-install-recommends python3 python3-venv && rm -rf /var/lib/apt/lists/*
COPY --from=golang:1-trixie /usr/local/go /usr/local/go
COPY --from=node:24-trixie-slim /usr/local/bin /usr/local/bin
COPY --from=node:24-trixie-slim /usr/local/lib/node_modules /usr/local/lib/node_modules
# The copied `yarn` is a link into a folder that is left behind. Corepack gives Yarn and pnpm.
RUN rm -f /usr/local/bin/yarn /usr/local/bin/yarnpkg && corepack enable
COPY --from=build /source/target/release/sszdiff /usr/local/bin/
ENV PATH=/usr/local/go/bin:$PATH
WORKDIR /data
CMD ["sszdiff", "run"]
