# The images of `make images`, built by Docker. From the root of the checkout:
#   docker build --file deploy/Dockerfile --target node --tag registry.example.com/team/redshank-node:0.2.4 .

FROM maven:3.9-eclipse-temurin-25 AS runtime-build
COPY deploy/images/build-runtime /
RUN /build-runtime /runtime && mkdir /empty

FROM --platform=$BUILDPLATFORM maven:3.9-eclipse-temurin-25 AS build
WORKDIR /src
COPY . .
RUN --mount=type=cache,target=/root/.m2 \
    mvn --batch-mode --quiet package -Dmaven.test.skip --projects node/transfer,operator,e2e/kubernetes --also-make

FROM scratch AS runtime
COPY --from=runtime-build /runtime/ /
COPY LICENSE /opt/redshank/
ENV PATH=/opt/java/bin LANG=C.UTF-8
USER 65532:65532

FROM runtime AS e2e-client
COPY --from=build /src/e2e/kubernetes/target/dist/lib/*.jar /opt/redshank/lib/
COPY deploy/images/small-jvm.options /opt/redshank/lib/jvm.options
ENTRYPOINT ["/opt/java/bin/java", "@/opt/redshank/lib/jvm.options", "-cp", "/opt/redshank/lib/*", "dev.redshank.e2e.kubernetes.LoadClient"]

FROM runtime AS operator
COPY --from=build /src/operator/target/dist/lib/*.jar /opt/redshank/lib/
COPY deploy/images/small-jvm.options /opt/redshank/lib/jvm.options
ENTRYPOINT ["/opt/java/bin/java", "@/opt/redshank/lib/jvm.options", "-cp", "/opt/redshank/lib/*", "dev.redshank.operator.Main"]

FROM runtime AS node
COPY --from=build /src/node/target/dist/lib/*.jar /src/node/target/dist/lib/jvm.options /opt/redshank/lib/
COPY --from=build /src/node/target/dist/lib/transfer/ /opt/redshank/lib/transfer/
COPY --from=runtime-build --chown=65532:65532 /empty /data
WORKDIR /data
# A LimitRange can give a pod a memory limit that the operator does not know of.
ENV REDSHANK_FIT_MAXMEMORY=yes
EXPOSE 6379
ENTRYPOINT ["/opt/java/bin/java", "@/opt/redshank/lib/jvm.options", "-cp", "/opt/redshank/lib/*", "dev.redshank.server.Main"]
# No client of a container comes from its loopback, so protected mode would refuse them all.
CMD ["--protected-mode", "no"]
