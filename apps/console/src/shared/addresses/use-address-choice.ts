import type { AddAddressRequest, AddressesResponse, AddressResponse } from '@codex-fleet/contracts';
import { useMutation } from '@tanstack/react-query';
import { useState } from 'react';
import { api } from '../api';
import { useGet, usePost } from '../queries';
import { type AddressChoice, firstChoice, isServed, requestFor } from './address-choice';

export const useAddresses = () => useGet<AddressesResponse>('addresses');
export const useAddAddress = () => usePost<AddressResponse, AddAddressRequest>('addresses');

export type AddressChooser = ReturnType<typeof useAddressChoice>;

/** Which of the server's addresses goes into a command. */
export function useAddressChoice(hostsUrl?: string | null) {
  const query = useAddresses();
  const add = useAddAddress();
  // Whole, so that a refresh of the list cannot change what is about to be opened.
  const [made, setChoice] = useState<AddressChoice>();
  const choiceAmong = (addresses: AddressesResponse) => made ?? firstChoice(addresses, hostsUrl);

  /** Resolves to the URL, once the server serves it. */
  async function open(): Promise<string> {
    const { data: addresses, error } = query.data ? query : await query.refetch({ cancelRefetch: false });
    if (!addresses) throw new Error(error?.message);
    const choice = choiceAmong(addresses);
    if (choice.machine === 'this') return addresses.main.url;
    if (isServed(choice)) return choice.picked;
    const { url } = (await add.mutateAsync(requestFor(choice))).address;
    // If what follows fails, the next try must not open another.
    setChoice({ ...choice, picked: url });
    return url;
  }
  return { query, choiceAmong, setChoice, open };
}

/** Posts to an admin route that answers with a command, and names the chosen address in it. */
export const usePostWithAddress = <Data, Body extends object>(path: string, { open }: AddressChooser) =>
  useMutation({
    mutationFn: async (body: Body) => api.post<Data>(`/admin/${path}`, { ...body, address: await open() }),
  });
