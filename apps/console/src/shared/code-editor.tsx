import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { markdownLanguage } from '@codemirror/lang-markdown';
import { HighlightStyle, StreamLanguage, syntaxHighlighting } from '@codemirror/language';
import { toml } from '@codemirror/legacy-modes/mode/toml';
import { Annotation } from '@codemirror/state';
import { EditorView, keymap, lineNumbers } from '@codemirror/view';
import { tags } from '@lezer/highlight';
import { useEffect, useEffectEvent, useRef } from 'react';

const LANGUAGES = { markdown: markdownLanguage, toml: StreamLanguage.define(toml) };
const FROM_OUTSIDE = Annotation.define<true>();

const HIGHLIGHTS = HighlightStyle.define([
  { tag: [tags.heading, tags.strong], fontWeight: '700' },
  { tag: tags.emphasis, fontStyle: 'italic' },
  { tag: [tags.link, tags.url, tags.atom, tags.number, tags.bool], color: 'var(--accent)' },
  { tag: [tags.string, tags.monospace], color: 'var(--good)' },
  { tag: [tags.comment, tags.processingInstruction, tags.contentSeparator], color: 'var(--text-muted)' },
]);

const themeFor = (minLines: number) =>
  EditorView.theme({
    '&': {
      maxHeight: '64vh',
      border: '1px solid var(--border-strong)',
      borderRadius: 'var(--radius)',
      background: 'var(--surface)',
      overflow: 'hidden',
    },
    '&.cm-focused': { outline: '2px solid var(--accent)', outlineOffset: '-1px' },
    '.cm-scroller': { font: '12.5px/20px var(--font-code)', overflow: 'auto' },
    '.cm-content, .cm-gutter': { minHeight: `${minLines * 20}px` },
    '.cm-content': { padding: '8px 4px', caretColor: 'var(--text)' },
    '.cm-gutters': { border: 'none', background: 'var(--surface-sunken)', color: 'var(--text-muted)' },
  });

interface CodeEditorProps {
  label: string;
  language: keyof typeof LANGUAGES;
  minLines: number;
  value: string;
  /** Without it, the text cannot be changed. */
  onChange?: (value: string) => void;
}

export function CodeEditor({ label, language, minLines, value, onChange }: CodeEditorProps) {
  const frame = useRef<HTMLDivElement>(null);
  const editor = useRef<EditorView>(undefined);
  const changed = useEffectEvent((text: string) => onChange?.(text));
  const initial = useEffectEvent(() => value);
  const isReadOnly = !onChange;

  useEffect(() => {
    // In a shadow root CodeMirror adopts its style sheet. Elsewhere it writes a <style>, which the page's policy forbids.
    const root = frame.current?.shadowRoot ?? frame.current?.attachShadow({ mode: 'open' });
    const view = new EditorView({
      parent: root,
      root,
      doc: initial(),
      extensions: [
        isReadOnly
          ? EditorView.editable.of(false)
          : [lineNumbers(), history(), keymap.of([...defaultKeymap, ...historyKeymap])],
        LANGUAGES[language],
        syntaxHighlighting(HIGHLIGHTS),
        themeFor(minLines),
        EditorView.lineWrapping,
        EditorView.contentAttributes.of({ 'aria-label': label, 'aria-readonly': String(isReadOnly), tabindex: '0' }),
        EditorView.updateListener.of(({ docChanged, transactions, state }) => {
          if (docChanged && !transactions.some((change) => change.annotation(FROM_OUTSIDE)))
            changed(state.doc.toString());
        }),
      ],
    });
    editor.current = view;
    return () => view.destroy();
  }, [label, language, minLines, isReadOnly]);

  useEffect(() => {
    const view = editor.current;
    if (view && !view.state.doc.eq(view.state.toText(value)))
      view.dispatch({
        changes: { from: 0, to: view.state.doc.length, insert: value },
        annotations: FROM_OUTSIDE.of(true),
      });
  }, [value]);

  return <div ref={frame} />;
}
