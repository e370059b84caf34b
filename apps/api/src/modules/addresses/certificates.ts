// The library takes a while to load, so this file is imported only when a certificate is needed.
import 'reflect-metadata';
import { DAY } from '@codex-fleet/util/time';
import * as x509 from '@peculiar/x509';
import { createPrivateKey, createPublicKey, generateKeyPairSync, randomBytes, webcrypto } from 'node:crypto';
import { isIP } from 'node:net';

const ALGORITHM = { name: 'ECDSA', namedCurve: 'P-256', hash: 'SHA-256' };
/** Either side of now, for hosts with a wrong clock. Apple's systems refuse more than 825 days in all. */
const LEAF_VALID_FOR = 365 * DAY;
/** Hosts keep the authority for good, and it may have been made under a wrong clock. */
const ALWAYS = { notBefore: new Date('1970-01-02'), notAfter: new Date('9999-12-31T23:59:59Z') };

/** In PEM. The leaf keeps its key, because install commands pin it. */
export interface AuthorityKeys {
  authorityKey: string;
  leafKey: string;
}

export interface Authority extends AuthorityKeys {
  certificate: string;
}

const newKey = (): string =>
  String(generateKeyPairSync('ec', { namedCurve: 'P-256' }).privateKey.export({ type: 'pkcs8', format: 'pem' }));

const publicKeyOf = (key: string) => new x509.PublicKey(createPublicKey(key).export({ type: 'spki', format: 'der' }));

function signedBy(key: string) {
  const der = createPrivateKey(key).export({ type: 'pkcs8', format: 'der' });
  return webcrypto.subtle.importKey('pkcs8', der, ALGORITHM, false, ['sign']);
}

export async function createAuthority(): Promise<Authority> {
  const authorityKey = newKey();
  const publicKey = publicKeyOf(authorityKey);
  const name = `CN=Codex Fleet ${randomBytes(4).toString('hex')}`;
  const certificate = await x509.X509CertificateGenerator.create({
    ...ALWAYS,
    subject: name,
    issuer: name,
    publicKey,
    signingKey: await signedBy(authorityKey),
    signingAlgorithm: ALGORITHM,
    extensions: [
      new x509.BasicConstraintsExtension(true, 0, true),
      new x509.KeyUsagesExtension(x509.KeyUsageFlags.keyCertSign, true),
      await x509.SubjectKeyIdentifierExtension.create(publicKey),
    ],
  });
  return { certificate: `${certificate.toString('pem')}\n`, authorityKey, leafKey: newKey() };
}

/** The leaf and then the authority, from which a host that knows only the pin learns it. */
export async function issueChain(authority: Authority, names: string[], now: number): Promise<string> {
  const issuer = new x509.X509Certificate(authority.certificate);
  const leaf = await x509.X509CertificateGenerator.create({
    notBefore: new Date(now - LEAF_VALID_FOR),
    notAfter: new Date(now + LEAF_VALID_FOR),
    subject: 'CN=Codex Fleet server',
    issuer: issuer.subject,
    publicKey: publicKeyOf(authority.leafKey),
    signingKey: await signedBy(authority.authorityKey),
    signingAlgorithm: ALGORITHM,
    extensions: [
      new x509.BasicConstraintsExtension(false, undefined, true),
      new x509.KeyUsagesExtension(x509.KeyUsageFlags.digitalSignature, true),
      new x509.ExtendedKeyUsageExtension([x509.ExtendedKeyUsage.serverAuth]),
      new x509.SubjectAlternativeNameExtension(names.map((value) => ({ type: isIP(value) ? 'ip' : 'dns', value }))),
      await x509.AuthorityKeyIdentifierExtension.create(issuer.publicKey),
    ],
  });
  return `${leaf.toString('pem')}\n${authority.certificate}`;
}
