export interface SignInRequest {
  /** A sign-in link's code, or `CODEX_AUTH_TOKEN`. */
  secret: string;
}

export interface SignInResponse {
  /** A bearer token that lasts 30 days, or until `CODEX_AUTH_TOKEN` changes. */
  token: string;
}

export interface SignInLinkResponse {
  /** Works once, within 15 minutes. */
  url: string;
}
