/* cpds knows the types, functions and initialisers of threads and locks itself. */
