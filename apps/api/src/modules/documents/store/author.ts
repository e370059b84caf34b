import { createParamDecorator } from '@nestjs/common';
import { clientCertificateOf } from '../../../platform/access/client-certificate';
import { requestOf } from '../../../platform/http/caller';
import type { Host } from '../../hosts/host.entity';

export interface Author {
  author: string;
  sourceHostId: number | null;
}

export const hostAuthor = (host: Host): Author => ({ author: `host ${host.fqdn}`, sourceHostId: host.id });

/** Only a client certificate tells one admin from another. */
export const AdminAuthor = createParamDecorator((_: unknown, context): Author => {
  const subject = clientCertificateOf(requestOf(context))?.subject;
  return { author: subject ? `admin ${subject}` : 'admin', sourceHostId: null };
});
