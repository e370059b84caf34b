import { Button } from '@codex-fleet/ui';
import { Check, Copy } from 'lucide-react';
import { memo, type ReactNode, useDeferredValue, useRef, useState } from 'react';
import ReactMarkdown, { type Components } from 'react-markdown';
import { ErrorBoundary } from 'react-error-boundary';
import remarkGfm from 'remark-gfm';
import { isQuickToParse } from './is-quick-to-parse';
import styles from './markdown.module.css';
import { useHighlighter } from './use-highlighter';

/** Anything else, such as a file's path, leads nowhere in a browser. */
function OutsideLink({ href, children }: { href?: string; children?: ReactNode }) {
  if (!/^(https?:\/\/|mailto:)/i.test(href ?? '')) return <span title={href}>{children}</span>;
  return (
    <a href={href} title={href} target="_blank" rel="noreferrer">
      {children}
    </a>
  );
}

function Code({ children }: { children?: ReactNode }) {
  const block = useRef<HTMLPreElement>(null);
  const [isCopied, setCopied] = useState(false);
  const copy = () => void navigator.clipboard.writeText(block.current?.textContent ?? '').then(() => setCopied(true));
  return (
    <div className={styles.code}>
      <pre ref={block} role="group" aria-label="Code" tabIndex={0}>
        {children}
      </pre>
      {isSecureContext && (
        <Button
          variant="quiet"
          aria-label={isCopied ? 'Copied' : 'Copy the code'}
          onClick={copy}
          onBlur={() => setCopied(false)}
        >
          {isCopied ? <Check /> : <Copy />}
        </Button>
      )}
    </div>
  );
}

/** A model picks any level, which would break the page's outline. */
const Heading = ({ children }: { children?: ReactNode }) => <h2>{children}</h2>;

const COMPONENTS: Components = {
  a: OutsideLink,
  // Loading an image would send its URL, with whatever the model put in it, to another site.
  img: ({ src, alt }) => <OutsideLink href={src}>Image: {alt || src}</OutsideLink>,
  pre: Code,
  input: ({ checked }) => <input type="checkbox" checked={checked} disabled aria-label={checked ? 'Done' : 'To do'} />,
  table: ({ children }) => <table tabIndex={0}>{children}</table>,
  ...Object.fromEntries([1, 2, 3, 4, 5, 6].map((level) => [`h${level}`, Heading])),
};

const REMARK = [remarkGfm];

const Parsed = memo(function Parsed({ text }: { text: string }) {
  const highlighter = useHighlighter(text);
  if (!isQuickToParse(text)) return <p className={styles.plain}>{text}</p>;
  return (
    <ReactMarkdown remarkPlugins={REMARK} rehypePlugins={highlighter} components={COMPONENTS}>
      {text}
    </ReactMarkdown>
  );
});

/** HTML in it shows as text, and so does the whole if it nests too deeply to render. */
export function Markdown({ text }: { text: string }) {
  const settled = useDeferredValue(text);
  return (
    <div className={styles.markdown}>
      <ErrorBoundary fallback={<p className={styles.plain}>{text}</p>}>
        <Parsed text={settled} />
      </ErrorBoundary>
    </div>
  );
}
