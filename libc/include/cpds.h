// cpds knows cpds_send, cpds_recv and the __VERIFIER_ functions without a declaration.
