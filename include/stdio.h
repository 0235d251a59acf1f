/* cpds knows printf and its like itself. */
#define EOF (-1)
