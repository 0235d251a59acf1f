#ifndef __CPDS_IOVEC_H
#define __CPDS_IOVEC_H 1

struct iovec {
  void *iov_base;
  __SIZE_TYPE__ iov_len;
};

#endif
