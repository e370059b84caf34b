import type { WireTime } from './envelope';

export const DEFAULT_HTTPS_PORT = 8443;

/** An address at which the server also serves HTTPS. */
export interface AddedAddress {
  id: number;
  url: string;
  /** The IP address that it listens on. Null stands for all of this machine's. */
  listens_on: string | null;
  /** Of the server's own key, as curl takes it. Null if the address has TLS_CERT. */
  pin: string | null;
  /** Why it is not served now, and what to do. */
  problem: string | null;
  /** Points a host here, with the key that it has. */
  move_command: string;
  created_at: WireTime;
}

export interface MachineAddress {
  address: string;
  interface: string;
  kind: 'private' | 'tailscale' | 'public';
}

export interface AddressUse {
  url: string;
  /** How many hosts last synced there. */
  hosts: number;
}

export interface AddressesResponse {
  /** PUBLIC_BASE_URL, or else where HOST and PORT are reached. */
  main: { url: string; is_loopback: boolean };
  /** The newest first. */
  added: AddedAddress[];
  /** The address that install commands name, unless they are asked for another. */
  default_url: string;
  /** This machine's own addresses, the likeliest first. */
  suggestions: MachineAddress[];
  in_use: AddressUse[];
  /** Where hosts have been told to go, and how many have yet to. */
  moving_to: AddressUse[];
}

export interface AddAddressRequest {
  /** An IP address or a name, with a port unless that is 8443. */
  address: string;
  /** Listens on all of this machine's addresses, as for one that a router forwards here. */
  all_interfaces?: boolean;
}

export interface AddressResponse {
  address: AddedAddress;
}

export interface MoveHostsRequest {
  /** With none, the hosts that have not moved yet stay where they are. */
  to?: string;
  /** Only the hosts that use this address. */
  from?: string;
  /** Lets `to` be plain HTTP on another machine, as on a network that encrypts. */
  allow_http?: boolean;
}

export interface MoveHostsResponse {
  /** How many hosts it concerns. */
  hosts: number;
}

export interface HostMoveRequest {
  /** The address that the host is about to use. */
  server_url: string;
  /** It is calling there already, by its user's choice, so a move that an admin has asked of it is off. */
  arrived?: boolean;
}

export interface HostMoveResponse {
  /** Until then the host's key may bind to another IP address, once. */
  until: WireTime;
}
