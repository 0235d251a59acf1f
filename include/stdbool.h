/* cpds knows bool, true and false itself. */
