import { useEffect, useEffectEvent } from 'react';

/** Takes a sign-in link's code out of the address bar, and so out of the browser's history. */
function takeLinkCode(): string | null {
  const code = new URLSearchParams(location.hash.slice(1)).get('sign-in');
  if (code) history.replaceState(history.state, '', location.pathname + location.search);
  return code;
}

/** Hands over the code of the link that opened the page, and of any that follows. */
export function useSignInLink(onCode: (code: string) => void): void {
  const handOver = useEffectEvent(onCode);
  useEffect(() => {
    const redeemLink = () => {
      const code = takeLinkCode();
      if (code) handOver(code);
    };
    redeemLink();
    // A link pasted into a tab that already shows the page does not load it again.
    addEventListener('hashchange', redeemLink);
    return () => removeEventListener('hashchange', redeemLink);
  }, []);
}
