#pragma once

/* Starts GMime, once. Call it before any other use of GMime. */
void mime_init(void);
