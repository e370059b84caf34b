import type { ListedPrice } from '@codex-fleet/contracts';
import { Button, Dialog, DialogActions, ErrorNotice, Form, FormGrid, TextField } from '@codex-fleet/ui';
import { useState } from 'react';
import { useSetPrice, useRemovePrice } from '../api';

export const RATES = [
  ['input', 'Input'],
  ['cached', 'Cached input'],
  ['cache_write', 'Cache write'],
  ['output', 'Output'],
] as const;

export function PriceDialog({
  price,
  currency,
  onClose,
}: {
  price: Partial<ListedPrice>;
  currency: string;
  onClose: () => void;
}) {
  const [model, setModel] = useState(price.model ?? '');
  const [rates, setRates] = useState(() =>
    Object.fromEntries(RATES.map(([name]) => [name, price[name]?.toString() ?? ''])),
  );
  const [save, withdraw] = [useSetPrice(), useRemovePrice(model)];
  const given = Object.entries(rates).flatMap(([name, text]) => (text ? [[name, Number(text)] as const] : []));
  return (
    <Dialog
      title={price.model ? `The price of ${price.model}` : 'Add a price'}
      description={`In ${currency} for a million tokens. Usage that had no price gets this one. Costs that are already stored stay as they are.`}
      onClose={onClose}
    >
      <Form onSubmit={() => save.mutate({ model, ...Object.fromEntries(given) }, { onSuccess: onClose })}>
        {!price.model && <TextField label="Model" required maxLength={190} value={model} onValueChange={setModel} />}
        <FormGrid>
          {RATES.map(([name, label]) => {
            const isRequired = name === 'input' || name === 'output';
            const field = { value: rates[name], onValueChange: (text: string) => setRates({ ...rates, [name]: text }) };
            return (
              <TextField
                key={name}
                label={label}
                type="number"
                min={0}
                step="any"
                required={isRequired}
                placeholder={isRequired ? '' : 'Same as input'}
                {...field}
              />
            );
          })}
        </FormGrid>
        <ErrorNotice error={save.error ?? withdraw.error} />
        <DialogActions>
          {price.source === 'admin' && (
            <Button busy={withdraw.isPending} onClick={() => withdraw.mutate(undefined, { onSuccess: onClose })}>
              Remove my price
            </Button>
          )}
          <Button onClick={onClose}>Cancel</Button>
          <Button type="submit" variant="primary" busy={save.isPending}>
            Save price
          </Button>
        </DialogActions>
      </Form>
    </Dialog>
  );
}
