/** One server-sent event. JSON holds no raw line break, so the data is always one line. */
export const frameOf = ({ event, data }: { event: string; data: object }, id?: string): Buffer =>
  Buffer.from(`${id ? `id: ${id}\n` : ''}event: ${event}\ndata: ${JSON.stringify(data)}\n\n`);
