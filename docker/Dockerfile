# From the repository's root: docker build --file docker/Dockerfile --tag stemlink .
FROM rust:1.95-slim-trixie AS build
WORKDIR /source
COPY . .
RUN --mount=type=cache,target=/usr/local/cargo/registry \
    --mount=type=cache,target=/source/target \
    cargo build --release --locked --bin stemlink \
    && install --strip target/release/stemlink /stemlink

# There is no Postgres in the image, so the service needs STEMLINK_DATABASE_URL.
FROM debian:trixie-slim
# The public roots, for TLS to a hosted Postgres.
COPY --from=build /etc/ssl/certs/ca-certificates.crt /etc/ssl/certs/
COPY --from=build /stemlink /usr/local/bin/
# A number, so that Kubernetes can tell that it is not root.
USER 10001:10001
ENV STEMLINK_LISTEN=0.0.0.0:8080
EXPOSE 8080
ENTRYPOINT ["stemlink"]
CMD ["serve"]
