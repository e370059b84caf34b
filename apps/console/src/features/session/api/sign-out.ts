import { useMutation } from '@tanstack/react-query';
import { api } from '../../../shared/api';

export const useSignOut = () => useMutation({ mutationFn: () => api.delete('/admin/session') });
