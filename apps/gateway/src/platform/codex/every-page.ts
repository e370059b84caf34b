/** The entries of one of Codex's lists. It asks for a page only when the one before is used up. */
export async function* everyPage<Entry>(
  ask: (cursor: string | null) => Promise<{ data: Entry[]; nextCursor: string | null }>,
): AsyncGenerator<Entry> {
  let cursor: string | null = null;
  do {
    const page = await ask(cursor);
    yield* page.data;
    cursor = page.nextCursor;
  } while (cursor !== null);
}
