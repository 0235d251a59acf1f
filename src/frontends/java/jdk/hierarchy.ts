// The public types of the JDK's common packages and of servlets, by simple name, without the exceptions.

/** `A B < C D;` says that A and B each extend C and D. The supertypes that any class may have are left out. */
export const HIERARCHY = `
  Servlet ServletConfig ServletContext ServletRequest ServletResponse FilterChain FilterConfig HttpSession Cookie
  RuntimePermission RequestDispatcher Log LogFactory LoggerFactory MDC; GenericServlet < Servlet ServletConfig; HttpServlet < GenericServlet;
  HttpFilter < Filter FilterConfig; HttpServletRequest < ServletRequest; HttpServletResponse < ServletResponse;
  StructuredTaskScope < AutoCloseable; SequencedCollection < Collection; SequencedSet < SequencedCollection Set;
  SequencedMap < Map; AbstractOwnableSynchronizer AccessController AccessMode AnnotatedElement Appendable Array Arrays
  AsynchronousChannelGroup AtomicBoolean AtomicIntegerArray AtomicIntegerFieldUpdater AtomicLongArray
  AtomicLongFieldUpdater AtomicMarkableReference AtomicReference AtomicReferenceArray AtomicReferenceFieldUpdater
  AtomicStampedReference AttributedString Authenticator AutoCloseable Base64 BiConsumer BiFunction BiPredicate Bidi
  BitSet Blob Boolean BooleanSupplier BreakIterator Buffer ByteOrder CacheRequest CacheResponse Calendar Callable
  Channels CharSequence Character CharacterIterator Charset CharsetDecoder CharsetEncoder Checksum Cipher ClassLoader
  ClassValue Cleaner ClientInfoStatus Clob CoderResult CodingErrorAction CollationElementIterator CollationKey
  Collections Collector Collectors CommonDataSource Comparator Compiler CompletionHandler CompletionService
  CompletionStage Condition ConnectionBuilder Consumer ContentHandler ContentHandlerFactory CookieHandler CookiePolicy
  CookieStore CopyOption CountDownLatch Currency CyclicBarrier DataInput DataOutput DatagramPacket
  DatagramSocketImplFactory DateFormatSymbols DateTimeFormatter DecimalFormatSymbols Deflater Delayed Deprecated
  Dictionary DoubleBinaryOperator DoubleConsumer DoubleFunction DoublePredicate DoubleSupplier DoubleToIntFunction
  DoubleToLongFunction DoubleUnaryOperator Driver DriverAction DriverManager DriverPropertyInfo Entry Enumeration
  ErrorManager EventListener EventObject Exchanger Executor Executors Externalizable FieldPosition File FileDescriptor
  FileFilter FileNameMap FileStore FileSystems FileVisitOption FileVisitResult FileVisitor FilenameFilter Files Filter
  Flow Flushable Format Formattable FormattableFlags Function FunctionalInterface Future Handler HexFormat HttpCookie
  IDN InetAddress Inflater InstantSource IntBinaryOperator IntConsumer IntFunction IntPredicate IntSupplier
  IntToDoubleFunction IntToLongFunction IntUnaryOperator InterfaceAddress InvocationHandler Iterable Iterator Level
  Locale Lock LockSupport LogManager LogRecord Logger LoggingMXBean LongBinaryOperator LongConsumer LongFunction
  LongPredicate LongSupplier LongToDoubleFunction LongToIntFunction LongUnaryOperator Mac Map MatchResult Math
  MathContext Member MembershipKey MessageDigest MethodHandle MethodHandles Modifier ModuleLayer NetworkInterface
  Normalizer Number ObjDoubleConsumer ObjIntConsumer ObjLongConsumer ObjectInputFilter ObjectInputValidation
  ObjectStreamClass ObjectStreamConstants ObjectStreamField Objects Observable Observer OpenOption Optional
  OptionalDouble OptionalInt OptionalLong Override ParsePosition PasswordAuthentication PathMatcher Paths Pattern
  Phaser Pipe PooledConnection PooledConnectionBuilder Predicate PrivilegedAction PrivilegedExceptionAction Process
  ProcessBuilder ProcessHandle PropertyChangeSupport ProtocolFamily Proxy ProxySelector PseudoColumnUsage Publisher
  RandomAccess RandomGenerator ReadWriteLock Readable Ref Reference ReferenceQueue RejectedExecutionHandler
  ResourceBundle ResponseCache RoundingMode RowId RowIdLifetime RowSetInternal RowSetReader RowSetWriter Runnable
  Runtime SQLData SQLInput SQLOutput SQLType SQLXML SafeVarargs Savepoint SecurityManager SelectionKey Semaphore
  Serial ShardingKey ShardingKeyBuilder Signature SocketAddress SocketImplFactory SocketOption SocketOptions
  Spliterator Spliterators StackTraceElement StackWalker StampedLock StandardCharsets StandardSocketOptions
  StandardWatchEventKinds StreamSupport StreamTokenizer StrictMath StringJoiner Struct Supplier SuppressWarnings
  System TemporalAccessor TemporalAdjuster TemporalAmount TemporalUnit ThreadFactory ThreadLocal Throwable TimeUnit
  TimeZone Timer ToDoubleBiFunction ToDoubleFunction ToIntBiFunction ToIntFunction ToLongBiFunction ToLongFunction
  Type TypeDescriptor Types URI URL URLConnection URLDecoder URLEncoder URLStreamHandler URLStreamHandlerFactory UUID
  UncaughtExceptionHandler VarHandle Void WatchEvent WatchKey Watchable Wrapper XAConnectionBuilder ZipEntry ZoneId;
  ArrayDeque ConcurrentLinkedDeque < AbstractCollection Deque; AbstractList < AbstractCollection List; AbstractQueue <
  AbstractCollection Queue; AbstractSet < AbstractCollection Set; ForkJoinPool ThreadPoolExecutor <
  AbstractExecutorService; SelectableChannel < AbstractInterruptibleChannel Channel; FileChannel <
  AbstractInterruptibleChannel GatheringByteChannel ScatteringByteChannel SeekableByteChannel; AbstractSequentialList
  < AbstractList; ArrayList Vector < AbstractList List RandomAccess; EnumMap < AbstractMap; ConcurrentHashMap <
  AbstractMap ConcurrentMap; ConcurrentSkipListMap < AbstractMap ConcurrentNavigableMap; HashMap IdentityHashMap
  WeakHashMap < AbstractMap Map; TreeMap < AbstractMap NavigableMap; AbstractQueuedLongSynchronizer
  AbstractQueuedSynchronizer < AbstractOwnableSynchronizer; PriorityQueue < AbstractQueue; LinkedBlockingDeque <
  AbstractQueue BlockingDeque; ArrayBlockingQueue DelayQueue LinkedBlockingQueue PriorityBlockingQueue
  SynchronousQueue < AbstractQueue BlockingQueue; ConcurrentLinkedQueue < AbstractQueue Queue; LinkedTransferQueue <
  AbstractQueue TransferQueue; DatagramChannel < AbstractSelectableChannel ByteChannel GatheringByteChannel
  MulticastChannel ScatteringByteChannel; SocketChannel < AbstractSelectableChannel ByteChannel GatheringByteChannel
  NetworkChannel ScatteringByteChannel; ServerSocketChannel < AbstractSelectableChannel NetworkChannel; LinkedList <
  AbstractSequentialList Deque List; CopyOnWriteArraySet EnumSet < AbstractSet; ConcurrentSkipListSet TreeSet <
  AbstractSet NavigableSet; HashSet < AbstractSet Set; Executable < AccessibleObject GenericDeclaration Member; Field
  < AccessibleObject Member; AccessibleObject AnnotatedType GenericDeclaration Module Package Parameter
  RecordComponent < AnnotatedElement; Class < AnnotatedElement GenericDeclaration OfField Type; TypeVariable <
  AnnotatedElement Type; AnnotatedArrayType AnnotatedParameterizedType AnnotatedTypeVariable AnnotatedWildcardType <
  AnnotatedType; CharBuffer < Appendable Buffer CharSequence Readable; StringBuffer StringBuilder < Appendable
  CharSequence; PrintStream < Appendable Closeable FilterOutputStream; Writer < Appendable Closeable Flushable;
  AsynchronousSocketChannel < AsynchronousByteChannel NetworkChannel; AsynchronousByteChannel AsynchronousFileChannel
  < AsynchronousChannel; AsynchronousServerSocketChannel < AsynchronousChannel NetworkChannel; BaseStream Closeable
  FileLock < AutoCloseable; ObjectInput < AutoCloseable DataInput; ObjectOutput < AutoCloseable DataOutput;
  SubmissionPublisher < AutoCloseable Publisher; Connection ResultSet Statement < AutoCloseable Wrapper; DoubleStream
  IntStream LongStream Stream < BaseStream; BinaryOperator < BiFunction; TransferQueue < BlockingQueue; BlockingDeque
  < BlockingQueue Deque; ByteBuffer DoubleBuffer FloatBuffer IntBuffer LongBuffer ShortBuffer < Buffer;
  LineNumberReader < BufferedReader; MappedByteBuffer < ByteBuffer; SeekableByteChannel < ByteChannel;
  SecureCacheResponse < CacheResponse; GregorianCalendar < Calendar; AsynchronousChannel InterruptibleChannel
  NetworkChannel ReadableByteChannel WritableByteChannel < Channel; AbstractInterruptibleChannel < Channel
  InterruptibleChannel; String < CharSequence; AttributedCharacterIterator StringCharacterIterator <
  CharacterIterator; Adler32 CRC32 CRC32C < Checksum; LocalDate < ChronoLocalDate Temporal TemporalAdjuster;
  LocalDateTime < ChronoLocalDateTime Temporal TemporalAdjuster; Period < ChronoPeriod; ZonedDateTime <
  ChronoZonedDateTime Temporal; SecureClassLoader < ClassLoader; NClob < Clob; Channel DatagramSocket FileSystem
  InputStream Selector ServerSocket Socket WatchService ZipFile < Closeable; RandomAccessFile < Closeable DataInput
  DataOutput; Formatter OutputStream < Closeable Flushable; DirectoryStream < Closeable Iterable; Scanner < Closeable
  Iterator; Reader < Closeable Readable; URLClassLoader < Closeable SecureClassLoader; RuleBasedCollator < Collator;
  AbstractCollection Queue Set < Collection; List < SequencedCollection; KeySetView < Collection Set;
  ConnectionPoolDataSource XADataSource < CommonDataSource; DataSource < CommonDataSource Wrapper; Collator <
  Comparator; ExecutorCompletionService < CompletionService; CompletableFuture < CompletionStage Future;
  ConcurrentNavigableMap < ConcurrentMap NavigableMap; CookieManager < CookieHandler; StandardCopyOption < CopyOption;
  LinkOption < CopyOption OpenOption; DataInputStream < DataInput FilterInputStream; DataOutputStream < DataOutput
  FilterOutputStream; MulticastSocket < DatagramSocket; Date Time Timestamp < Date; SimpleDateFormat < DateFormat;
  GZIPOutputStream ZipOutputStream < DeflaterOutputStream; ScheduledFuture < Delayed Future; Hashtable < Dictionary
  Map; SecureDirectoryStream < DirectoryStream; DoubleSummaryStatistics < DoubleConsumer; SimpleEntry
  SimpleImmutableEntry < Entry; StringTokenizer < Enumeration; ConnectionEventListener EventListenerProxy
  PropertyChangeListener RowSetListener StatementEventListener < EventListener; ConnectionEvent PropertyChangeEvent
  RowSetEvent StatementEvent < EventObject; Constructor Method < Executable; ExecutorService < Executor;
  AbstractExecutorService ScheduledExecutorService < ExecutorService; SimpleFileVisitor < FileVisitor;
  BufferedInputStream CheckedInputStream DeflaterInputStream InflaterInputStream LineNumberInputStream
  CipherInputStream DigestInputStream PushbackInputStream < FilterInputStream;
  CipherOutputStream DigestOutputStream BufferedOutputStream CheckedOutputStream DeflaterOutputStream
  InflaterOutputStream < FilterOutputStream; PushbackReader < FilterReader; Console < Flushable; CountedCompleter
  RecursiveAction RecursiveTask < ForkJoinTask; DateFormat MessageFormat NumberFormat < Format; SimpleFormatter
  XMLFormatter < Formatter; UnaryOperator < Function; ForkJoinTask < Future; RunnableFuture < Future Runnable;
  MemoryHandler StreamHandler < Handler; LinkedHashMap < HashMap SequencedMap; LinkedHashSet < HashSet SequencedSet;
  Properties < Hashtable; Inet4Address Inet6Address < InetAddress; GZIPInputStream ZipInputStream <
  InflaterInputStream; ByteArrayInputStream FileInputStream FilterInputStream PipedInputStream SequenceInputStream
  StringBufferInputStream < InputStream; ObjectInputStream < InputStream ObjectInput ObjectStreamConstants; FileReader
  < InputStreamReader; Clock < InstantSource; IntSummaryStatistics < IntConsumer; LongSummaryStatistics < IntConsumer
  LongConsumer; Collection ServiceLoader < Iterable; Path < Iterable Watchable; ListIterator PrimitiveIterator <
  Iterator; CopyOnWriteArrayList < List RandomAccess; ReadLock ReentrantLock WriteLock < Lock; AbstractMap
  ConcurrentMap < Map; SortedMap < SequencedMap; Matcher < MatchResult; MulticastChannel < NetworkChannel;
  AtomicInteger AtomicLong BigDecimal BigInteger Byte Double DoubleAccumulator DoubleAdder Float Integer Long
  LongAccumulator LongAdder Short < Number; ChoiceFormat CompactNumberFormat DecimalFormat < NumberFormat;
  ObjectOutputStream < ObjectOutput ObjectStreamConstants OutputStream; MethodType < OfMethod; StandardOpenOption <
  OpenOption; ByteArrayOutputStream FileOutputStream FilterOutputStream PipedOutputStream < OutputStream; FileWriter <
  OutputStreamWriter; XAConnection < PooledConnection; CallableStatement < PreparedStatement; StandardProtocolFamily <
  ProtocolFamily; BlockingQueue Deque < Queue SequencedCollection; SecureRandom ThreadLocalRandom < Random; Random
  StreamableGenerator < RandomGenerator; SplittableRandom < RandomGenerator SplittableGenerator;
  ReentrantReadWriteLock < ReadWriteLock; ScatteringByteChannel < ReadableByteChannel; ByteChannel <
  ReadableByteChannel WritableByteChannel; BufferedReader CharArrayReader FilterReader InputStreamReader PipedReader
  StringReader < Reader; PhantomReference SoftReference WeakReference < Reference; ListResourceBundle
  PropertyResourceBundle < ResourceBundle; RowSet < ResultSet; RowSetMetaData < ResultSetMetaData; Thread TimerTask <
  Runnable; FutureTask < RunnableFuture; RunnableScheduledFuture < RunnableFuture ScheduledFuture; JDBCType < SQLType;
  DataTruncation < SQLWarning; ScheduledThreadPoolExecutor < ScheduledExecutorService ThreadPoolExecutor;
  AbstractSelectableChannel < SelectableChannel; SortedSet < SequencedSet; InetSocketAddress UnixDomainSocketAddress <
  SocketAddress; DatagramSocketImpl SocketImpl < SocketOptions; NavigableMap < SortedMap; NavigableSet < SortedSet;
  PreparedStatement < Statement; ConsoleHandler FileHandler SocketHandler < StreamHandler; SplittableGenerator <
  StreamableGenerator; ChronoZonedDateTime < Temporal; ChronoLocalDate ChronoLocalDateTime Instant LocalTime
  OffsetDateTime OffsetTime Year YearMonth < Temporal TemporalAdjuster; Temporal < TemporalAccessor; DayOfWeek Month
  MonthDay < TemporalAccessor TemporalAdjuster; ZoneOffset < TemporalAccessor TemporalAdjuster ZoneId; ChronoPeriod
  Duration < TemporalAmount; ChronoUnit < TemporalUnit; ForkJoinWorkerThread < Thread; InheritableThreadLocal <
  ThreadLocal; SQLWarning ThreadDeath < Throwable; SimpleTimeZone < TimeZone; GenericArrayType ParameterizedType
  WildcardType < Type; OfField OfMethod < TypeDescriptor; HttpURLConnection JarURLConnection < URLConnection;
  ThreadGroup < UncaughtExceptionHandler; Stack < Vector; DatabaseMetaData ParameterMetaData ResultSetMetaData <
  Wrapper; GatheringByteChannel < WritableByteChannel; BufferedWriter CharArrayWriter FilterWriter OutputStreamWriter
  PipedWriter PrintWriter StringWriter < Writer;`;
