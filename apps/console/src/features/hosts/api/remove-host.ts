import { useMutation } from '@tanstack/react-query';
import { api } from '../../../shared/api';

export const useRemoveHost = () => useMutation({ mutationFn: (id: number) => api.delete(`/admin/hosts/${id}`) });
