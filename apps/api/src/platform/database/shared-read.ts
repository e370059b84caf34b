import DataLoader from 'dataloader';

const MAX_KEYS = 256;
/** A query on a connection that has silently died must not hold up the later ones. */
const PATIENCE_MS = 1000;

/**
 * Answers the look-ups that wait together with one query. More gather while one runs. Nothing is cached: a query
 * starts after all its look-ups were asked for, so it is as fresh as one for each would be.
 */
export function sharedRead<Key, Value>(
  read: (keys: Key[]) => Promise<Map<Key, Value>>,
): (key: Key) => Promise<Value | undefined> {
  let previous: Promise<unknown> = Promise.resolve();
  const loader = new DataLoader<Key, Value | undefined>(
    async (keys) => {
      const reading = read([...new Set(keys)]);
      let timer: NodeJS.Timeout | undefined;
      previous = new Promise((resolve) => {
        timer = setTimeout(resolve, PATIENCE_MS);
        reading.then(resolve, resolve);
      });
      const found = await reading.finally(() => clearTimeout(timer));
      return keys.map((key) => found.get(key));
    },
    {
      cache: false,
      maxBatchSize: MAX_KEYS,
      batchScheduleFn: (dispatch) => void previous.then(() => setImmediate(dispatch)),
    },
  );
  return (key) => loader.load(key);
}
