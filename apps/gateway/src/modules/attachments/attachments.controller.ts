import type { AttachmentResponse } from '@codex-fleet/contracts/gateway';
import { Controller, Get, Param, Req, Res } from '@nestjs/common';
import { ApiBody, ApiConsumes } from '@nestjs/swagger';
import type { Request, Response } from 'express';
import { Action } from '../../platform/http/inputs';
import { AttachmentStore } from './attachment-store';
import { receiveUpload } from './receive-upload';

@Controller('api/v1/attachments')
export class AttachmentsController {
  constructor(private readonly store: AttachmentStore) {}

  /** Uploads a file of at most 100 MiB, for a turn's input. */
  @Action()
  @ApiConsumes('multipart/form-data')
  @ApiBody({ schema: { type: 'object', properties: { file: { type: 'string', format: 'binary' } } } })
  upload(@Req() request: Request): Promise<AttachmentResponse> {
    return receiveUpload(request, this.store);
  }

  /** Downloads an attachment. */
  @Get(':attachment_id')
  download(@Param('attachment_id') id: string, @Res() response: Response): void {
    const { path, filename } = this.store.find(id);
    // Never its own type, or a browser might run an uploaded page as the gateway's.
    const headers = { 'Content-Type': 'application/octet-stream', 'Content-Security-Policy': 'sandbox' };
    response.download(path, filename, { headers, dotfiles: 'allow', cacheControl: false });
  }
}
