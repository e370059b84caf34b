export const MAX_ATTACHMENT_MIB = 100;

export interface AttachmentResponse {
  attachment_id: string;
  filename: string;
  size: number;
}

/** How a message names an attachment that is not an image. */
export const attachmentNote = (path: string): string => `\n\nAttached file: ${path}`;

/** The path, if this part of a message is such a note. */
export const attachedPathIn = (text: string): string | undefined => /^\s*Attached file: (\/.+)$/.exec(text)?.[1];

/** The text with each note cut down to its file's name. */
export const withAttachmentNames = (text: string): string => text.replace(/Attached file: \/.*\//g, '');
