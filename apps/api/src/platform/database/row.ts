/** An entity's columns as plain data, which may be copied and built without its class. */
export type Row<Entity> = { [Name in keyof Entity]: Entity[Name] };
