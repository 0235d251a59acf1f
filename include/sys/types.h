/* cpds knows size_t, ssize_t and the types of threads itself. */
