import { useQuery } from '@tanstack/react-query';
import type { Options } from 'react-markdown';

const FENCE = /```|~~~/;

async function load(): Promise<NonNullable<Options['rehypePlugins']>> {
  // The plugin registers every language each time that it is set up, which react-markdown would do for each render.
  const highlight = (await import('rehype-highlight')).default();
  return [() => highlight];
}

/** Its languages are a fifth of the page's code, so they come with the first block of code, which is plain until then. */
export const useHighlighter = (markdown: string): Options['rehypePlugins'] =>
  useQuery({
    queryKey: ['highlighter'],
    queryFn: load,
    enabled: FENCE.test(markdown),
    staleTime: Infinity,
    gcTime: Infinity,
  }).data;
