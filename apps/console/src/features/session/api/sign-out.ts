import { useMutation } from '@tanstack/react-query';
import { api } from '../../../shared/api';
import { dropAllDrafts } from '../../../shared/drafts';

export const useSignOut = () => useMutation({ mutationFn: () => api.delete('/admin/session').then(dropAllDrafts) });
