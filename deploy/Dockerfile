# One image with all three programs. From the root of the checkout:
#   docker build -f deploy/Dockerfile -t distributed-cliques:1.0.0 .
FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
COPY . .
# A native client would be tied to the processor of the machine that builds the image.
RUN CLIQUES_NATIVE=0 deploy/publish /app

FROM mcr.microsoft.com/dotnet/aspnet:10.0
COPY --from=build /app /app
# 1654 is the base image's unprivileged user. A number, so that Kubernetes can check runAsNonRoot.
RUN install -d -o 1654 -g 1654 /data
USER 1654:1654
ENV PATH="/app:${PATH}" CLIQUES_DATA=/data CLIQUES_LOG_FORMAT=json
EXPOSE 5000 11111
CMD ["cliques-coordinator"]
