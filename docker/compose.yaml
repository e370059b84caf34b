# The server on MySQL, behind Caddy. It needs .env and admins.pem in this folder: see docs/guides/install.md.
# The tests install the very versions that are named here and in the Dockerfile.
name: codex-fleet

services:
  fleet:
    build:
      context: ..
      dockerfile: docker/Dockerfile
    restart: unless-stopped
    # A refresh of the login that is under way must finish.
    stop_grace_period: 75s
    env_file: .env
    environment:
      PUBLIC_BASE_URL: https://${FLEET_ADDRESS:?Set it in .env}
      DATABASE_URL: mysql://fleet:${MYSQL_PASSWORD:?Set it in .env}@mysql:3306/fleet
      ADMIN_ACCESS_MODE: mtls
      # Caddy alone. The whole subnet would let every program on this machine claim to be an admin.
      TRUSTED_PROXIES: 172.30.88.2
    volumes:
      - data:/data
      - backups:/backups
    networks: [proxy, database]
    cap_drop: [ALL]
    security_opt: ['no-new-privileges:true']
    depends_on:
      mysql:
        condition: service_healthy

  mysql:
    image: mysql:8.4.2
    restart: unless-stopped
    stop_grace_period: 60s
    environment:
      MYSQL_DATABASE: fleet
      MYSQL_USER: fleet
      MYSQL_PASSWORD: ${MYSQL_PASSWORD:?Set it in .env}
      MYSQL_RANDOM_ROOT_PASSWORD: 'yes'
      MYSQL_ROOT_HOST: localhost
    volumes:
      - mysql:/var/lib/mysql
    networks: [database]
    healthcheck:
      # Over TCP, which is closed during the first set-up. A refused login counts as alive, so it needs no password.
      test: [CMD, mysqladmin, ping, --host=127.0.0.1, --silent]
      interval: 5s
      start_period: 120s

  caddy:
    image: caddy:2.11.2
    restart: unless-stopped
    environment:
      FLEET_ADDRESS: ${FLEET_ADDRESS:?Set it in .env}
      FLEET_UPSTREAM: fleet:8488
      ADMIN_CLIENT_CA: /etc/caddy/admins.pem
    # IPv4 only: Docker would relay IPv6 clients from its own address, and IP binding could not tell them apart.
    ports: ['0.0.0.0:80:80', '0.0.0.0:443:443', '0.0.0.0:443:443/udp']
    volumes:
      - ./Caddyfile:/etc/caddy/Caddyfile:ro
      - ./admins.pem:/etc/caddy/admins.pem:ro
      - caddy:/data
    networks:
      proxy:
        ipv4_address: 172.30.88.2
    depends_on: [fleet]

networks:
  proxy:
    ipam:
      config:
        - subnet: 172.30.88.0/24
          gateway: 172.30.88.1
          # Other containers get their addresses from here, so none can take Caddy's while it is down.
          ip_range: 172.30.88.128/25
  database:
    internal: true

volumes:
  data:
  backups:
  mysql:
  caddy:
