# From the repository's root: docker build --file docker/Dockerfile --tag codex-fleet .

# The full image has the compiler and the headers that SQLite needs.
FROM node:22.22.3-bookworm AS build
ENV SCARF_ANALYTICS=false npm_config_build_from_source=true npm_config_nodedir=/usr/local
USER node
# Without BuildKit, a folder that WORKDIR has to make is root's.
RUN mkdir /home/node/codex-fleet
WORKDIR /home/node/codex-fleet
COPY --chown=node:node . .
RUN npm ci --include=dev --ignore-scripts --no-audit --no-fund
RUN NODE_ENV=production npm run build
RUN npm ci --omit=dev --workspaces=false --no-audit --no-fund

FROM node:22.22.3-bookworm-slim
# Codex reads the system's certificates, curl checks health, and tini passes on signals and reaps orphans.
RUN apt-get update \
  && apt-get install --yes --no-install-recommends ca-certificates curl tini \
  && rm -rf /var/lib/apt/lists/*
WORKDIR /opt/codex-fleet
COPY --from=build --chown=root:root /home/node/codex-fleet/node_modules node_modules
COPY --from=build --chown=root:root /home/node/codex-fleet/dist dist
COPY bin bin
COPY package.json LICENSE ./
# A new volume takes its owner from the folder that it covers.
RUN ln -s /opt/codex-fleet/bin/codex-fleet.mjs /usr/local/bin/codex-fleet \
  && install -d -o node -g node -m 700 /data /backups

ENV NODE_ENV=production HOST=0.0.0.0 PORT=8488 DATA_DIR=/data
# The image's `node`, by number, so that an orchestrator can tell that it is not root.
USER 1000:1000
VOLUME /data
EXPOSE 8488
HEALTHCHECK --start-period=60s --timeout=10s \
  CMD curl --fail --silent --insecure --noproxy '*' "http${TLS_CERT:+s}://127.0.0.1:$PORT/ready" || exit 1
ENTRYPOINT ["tini", "--", "codex-fleet"]
CMD ["serve"]
