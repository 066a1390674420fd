/** Imported first: zod would try `new Function` as it builds a schema, which the page's security policy forbids. */
import { z } from 'zod';

z.config({ jitless: true });
