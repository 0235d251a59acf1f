/* cpds knows NULL, size_t and ptrdiff_t itself. */
