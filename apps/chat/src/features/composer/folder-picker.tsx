import { ErrorNotice, type Option, SelectField } from '@codex-fleet/ui';
import { useQuery } from '@tanstack/react-query';
import { changeDraft, NEW_THREAD } from '../../shared/drafts';
import { gateway } from '../../shared/gateway';

const within = (folder: string, name: string): string => `${folder.replace(/\/$/, '')}/${name}`;

/** From a root down to the folder itself. */
function wayTo(cwd: string, roots: string[]): string[] {
  const root = roots.find((each) => cwd.startsWith(within(each, '')));
  return root && root !== cwd ? [...wayTo(cwd.slice(0, cwd.lastIndexOf('/')) || '/', roots), cwd] : [cwd];
}

/** Offers the roots, the way back up, and the folders inside, so that any folder is a few choices away. */
export function FolderPicker({ cwd, roots }: { cwd: string; roots: string[] }) {
  const { data, error } = useQuery({ queryKey: ['folders', cwd], queryFn: () => gateway.listFolders({ cwd }) });
  const options = [
    ...[...new Set([...roots, ...wayTo(cwd, roots)])].map((path): Option => [path, path]),
    ...(data?.folders ?? []).map((name): Option => [within(cwd, name), `↳ ${name}`]),
  ];
  return (
    <>
      <SelectField
        label="Folder"
        value={cwd}
        options={options}
        onValueChange={(path) => changeDraft(NEW_THREAD, { cwd: path })}
      />
      <ErrorNotice error={error} />
    </>
  );
}
