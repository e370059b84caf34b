import { useEffect, useRef, useState } from 'react';

const NEAR_THE_END = 48;

/** Keeps the end in view as the content grows, until the reader scrolls up. */
export function useStickToEnd() {
  const viewport = useRef<HTMLDivElement>(null);
  const [isStuck, setStuck] = useState(true);
  const jump = useRef<() => void>(undefined);

  useEffect(() => {
    const element = viewport.current;
    if (!element?.firstElementChild) return undefined;
    let [sticks, lastTop, lastHeight] = [true, 0, 0];
    const follow = () => {
      if (sticks) element.scrollTop = element.scrollHeight;
    };
    const onScroll = () => {
      const { scrollTop, scrollHeight, clientHeight } = element;
      // Rows that turn out shorter than was guessed move it up too, but then the height shrinks with it.
      const isReadersDoing = scrollTop < lastTop - Math.max(0, lastHeight - scrollHeight) - 1;
      if (scrollHeight - scrollTop - clientHeight < (isReadersDoing ? 2 : NEAR_THE_END)) sticks = true;
      else if (isReadersDoing) sticks = false;
      [lastTop, lastHeight] = [scrollTop, scrollHeight];
      setStuck(sticks);
    };
    jump.current = () => {
      sticks = true;
      follow();
    };
    const observer = new ResizeObserver(follow);
    for (const each of [element, element.firstElementChild]) observer.observe(each);
    element.addEventListener('scroll', onScroll);
    return () => {
      observer.disconnect();
      element.removeEventListener('scroll', onScroll);
    };
  }, []);

  return { viewport, isStuck, jumpToEnd: () => jump.current?.() };
}
