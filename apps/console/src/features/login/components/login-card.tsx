import { Button, Card } from '@codex-fleet/ui';
import { Upload } from 'lucide-react';
import { useState } from 'react';
import { RelativeTime } from '../../../shared/relative-time';
import { UploadLoginDialog } from './upload-login-dialog';

export function LoginCard({ lastRefresh }: { lastRefresh: string | null }) {
  const [uploading, setUploading] = useState(false);
  return (
    <Card
      title={lastRefresh ? 'The fleet is signed in' : 'The fleet has no login yet'}
      description={
        lastRefresh ? (
          <>
            Its login was last refreshed <RelativeTime time={lastRefresh} />.
          </>
        ) : (
          'Start here: give it the login that every host will use.'
        )
      }
      actions={
        <Button variant={lastRefresh ? 'secondary' : 'primary'} onClick={() => setUploading(true)}>
          <Upload /> Upload auth.json
        </Button>
      }
    >
      {uploading && <UploadLoginDialog onClose={() => setUploading(false)} />}
    </Card>
  );
}
