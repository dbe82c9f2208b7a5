"""The default search: decoders that fill one sheet, and a breeder for each goal."""
