// The JDK's types, by simple name.
import { names } from "./names.js";

const TYPES = names(`
  Object String StringBuilder StringBuffer CharSequence Math StrictMath System Runtime Class ClassLoader Enum Record Void Number
  Boolean Byte Character Short Integer Long Float Double Comparable Iterable Cloneable AutoCloseable Runnable Thread ThreadGroup
  ThreadLocal InheritableThreadLocal Throwable Process ProcessBuilder StackTraceElement Appendable
  Collection List ArrayList LinkedList Vector Stack Set HashSet LinkedHashSet TreeSet SortedSet NavigableSet EnumSet BitSet
  Map HashMap LinkedHashMap TreeMap SortedMap NavigableMap EnumMap WeakHashMap IdentityHashMap Hashtable Dictionary Properties Entry
  Queue Deque ArrayDeque PriorityQueue Iterator ListIterator Enumeration Comparator Collections Arrays Objects Optional
  AbstractList AbstractMap AbstractSet AbstractCollection Random Scanner StringTokenizer StreamTokenizer StringJoiner Date Calendar
  GregorianCalendar Locale TimeZone UUID Timer TimerTask Observable Observer Base64
  Function BiFunction Consumer BiConsumer Supplier Predicate BiPredicate UnaryOperator BinaryOperator IntConsumer IntFunction
  IntSupplier IntPredicate IntUnaryOperator IntBinaryOperator LongSupplier BooleanSupplier ToIntFunction
  Stream IntStream LongStream DoubleStream StreamSupport Collectors
  Executor ExecutorService ScheduledExecutorService Executors ThreadPoolExecutor ScheduledThreadPoolExecutor ThreadFactory Callable
  Future FutureTask CompletableFuture CompletionService ExecutorCompletionService ForkJoinPool TimeUnit ThreadLocalRandom
  BlockingQueue BlockingDeque ArrayBlockingQueue LinkedBlockingQueue LinkedBlockingDeque PriorityBlockingQueue SynchronousQueue
  ConcurrentMap ConcurrentHashMap ConcurrentLinkedQueue ConcurrentLinkedDeque ConcurrentSkipListMap CopyOnWriteArrayList
  CopyOnWriteArraySet Semaphore CountDownLatch CyclicBarrier Phaser Exchanger Lock ReentrantLock Condition ReadWriteLock
  ReentrantReadWriteLock StampedLock LockSupport AtomicBoolean AtomicInteger AtomicLong AtomicReference AtomicIntegerArray
  AtomicLongArray AtomicReferenceArray LongAdder
  File InputStream OutputStream Reader Writer PrintStream PrintWriter FileInputStream FileOutputStream FileReader FileWriter
  BufferedReader BufferedWriter BufferedInputStream BufferedOutputStream DataInputStream DataOutputStream InputStreamReader
  OutputStreamWriter ByteArrayInputStream ByteArrayOutputStream StringReader StringWriter RandomAccessFile Serializable Closeable
  Files Path Paths Socket ServerSocket URL URI InetAddress BigInteger BigDecimal Pattern Matcher SimpleDateFormat DecimalFormat
  Duration Instant LocalDate LocalDateTime Logger Level Method Field Constructor Proxy`);

export const isJdkName = (name: string) => TYPES.has(name) || /(Exception|Error)$/.test(name);

/** The toolkits and the fork-join tasks call back on threads of their own, so they count as missing code. */
export const isJdkPath = (path: string) =>
  /^javax?\./.test(path) && !/^(java\.awt|javax\.swing|java\.rmi)\b|\.Recursive(Task|Action)$/.test(path);

/** A class may be one of these without saying so. */
export const IMPLICIT_SUPERTYPES = names("Object Enum Record Comparable Serializable Constable Annotation");

/** The types that a primitive value can be boxed to. */
export const BOXES = names("Boolean Byte Character Short Integer Long Float Double Number Object Comparable");
