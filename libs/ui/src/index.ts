export { Button, ButtonGroup } from './button';
export { CopyField } from './copy-field';
export { Dialog, DialogActions } from './dialog';
export { FileField, Form, TextField } from './form';
export { Card, Columns, Muted, Page } from './layout';
export { Menu, MenuItem } from './menu';
export { Badge, Notice, Placeholder } from './status';
export { Table, type TableColumn } from './table';
