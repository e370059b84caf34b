/** A row could not be written because its host was removed meanwhile. Every foreign key points at a host. */
export class HostGone extends Error {}
