// The classes of the JDK whose state and locking are known.
import { getOrAdd } from "../../../../cpds/collections.js";
import {
  ARRAYS,
  COLLECTION,
  COLLECTIONS,
  ENTRY,
  ITERATOR,
  MAP,
  STREAM,
  STREAM_FACTORIES,
} from "./collections.js";
import { Methods } from "./effects.js";
import { names } from "./names.js";
import { supertypesOf } from "./types.js";

/**
 * What protects an object's state: nothing, its own monitor, or other means. A `stateless` object has none that threads
 * could disagree on. An `abstract` type does not tell, so its object is a view, is immutable, or is of an unknown class.
 */
export type Protection = "none" | "monitor" | "concurrent" | "stateless" | "abstract";

export interface JdkClass {
  readonly protection: Protection;
  readonly methods: Methods;
}

const BUILDER = `
  <new> | | text;
  length charAt codePoint* indexOf lastIndexOf substring subSequence toString isEmpty capacity chars compareTo size
    toByteArray writeTo | read;
  getChars | read | _ _ written _;
  equals hashCode flush close;
  * | write | text | this;`;

const ATOMIC = `
  <new> | | items _;
  get getPlain getAcquire getOpaque getReference | read | _ written | value;
  toString | read .toString;
  intValue longValue floatValue doubleValue sum getStamp isMarked | read;
  set* lazySet reset | write | value;
  compareAnd* weakCompareAnd* attempt* | conditional | value | value;
  getAndSet | update | value | value;
  getAndUpdate updateAndGet | update | f(value)>value | value;
  getAndAccumulate accumulateAndGet | update | value f(value,value)>value | value;
  getAndAccumulate/3 accumulateAndGet/3 | update | _ value f(value,value)>value | value;
  length equals hashCode;
  * | update;`;

/** Their getters read. */
const BEAN = `
  <new> | | read;
  get* is* has* to* before after compareTo equals hashCode length size | read | read;
  clone | read | | copy;
  * | write | read | this;`;

const FORMAT = `${BEAN} format parse* | write | text; format/3 | write | text written _;`;
/** Even its getters compute and store its fields. */
const CALENDAR = `${BEAN} get | write; getTime | write | | new Date; getTimeInMillis | write;`;
const MATCHER = `${BEAN}
  group* start end pattern hitEnd regionStart regionEnd | read;
  replace* | write | f(_);
  append* | write | written _;`;
const BITS = `${BEAN} next* previous* cardinality intersects stream | read | read; flip and* or xor | update | read;`;
const DIGEST = `${BEAN}
  getAlgorithm getDigestLength;
  digest doFinal | write | read | new [];
  digest/3 deflate inflate | write | written _;
  doFinal/4 doFinal/5 update/4 update/5 | write | read _ _ written _;
  finished needs* | read;`;

/** They transform or sum up the bytes that pass through a stream which is given one. */
export const FILTERS = names("MessageDigest Cipher Mac Signature Checksum Deflater Inflater");

/** The methods that make a parser or the like, with its type. These have no rows, since they call handlers back. */
export const MAKES_PROCESSOR = new Map([
  ["newDocumentBuilder", "DocumentBuilder"],
  ["newSAXParser", "SAXParser"],
  ["createXMLReader", "XMLReader"],
  ["newTransformer", "Transformer"],
  ["newXPath", "XPath"],
  // Another Validator, that of beans, is thread-safe.
  ["newValidator", "SchemaValidator"],
  ["createMarshaller", "Marshaller"],
  ["createUnmarshaller", "Unmarshaller"],
  ["createXMLStreamReader", "XMLStreamReader"],
  ["createXMLStreamWriter", "XMLStreamWriter"],
]);

/** A buffer's methods move its position, unless they are given an index. */
const BUFFER = `
  get*  | write | written _ | this;
  ${["", "Char", "Short", "Int", "Long", "Float", "Double"].map((type) => `get${type}/1`).join(" ")} | read | written;
  position/0 limit/0 order/0 remaining hasRemaining toString equals hashCode compareTo | read;
  capacity is* hasArray array arrayOffset;
  duplicate slice as* | read | | new Buffer;
  * | write | read | this;`;

const HOLDER = `
  <new> | | value _;
  get orElseThrow/0 getAs* | | | value;
  set | | value;
  orElse | | result | value;
  orElseGet | | f()>result | value;
  orElseThrow | | f()>thrown | value;
  ifPresent ifPresentOrElse | | f(value) | value;
  filter | | f(value) | this;
  map | | f(value)>made | new Optional;
  flatMap or | | f(value)>flat | copy Optional;
  stream | | | stream;
  toString | .toString;
  equals | .equals | compared;
  *;`;

const PRINTER = `<new> addHandler | | value _; print* format append write log* trace debug info warn* error fatal severe config fine* | | text | this; *;`;

/** Of a class that has no state, and whose methods keep no argument. */
const VALUE = `
  split toCharArray getBytes toByteArray | | | new [];
  chars codePoints lines splitAsStream ints longs doubles | | | new BaseStream;
  getChars | | _ _ written _;
  nextBytes | | written;
  matcher | | read | new Matcher;
  newEncoder | | | new CharsetEncoder;
  newDecoder | | | new CharsetDecoder;
  formatted | | text;
  transform | | f(_)>result;
  list listFiles | | f(_);
  * | | read;`;

const LOCK = `readLock asReadLock | | | view Lock; writeLock asWriteLock | | | view Lock; newCondition | | | view Condition; *;`;

const THROWABLE = `<new> initCause addSuppressed | | value | this; getCause getTargetException getException | | | value; fillInStackTrace | | | this; *;`;

/** The type of an iterator's own state. It goes wherever the iterator does, which is a view. */
export const CURSOR = "(cursor)";

/** The first row with a supertype of the class applies. */
const ROWS: readonly (readonly [string, Protection, ...string[]])[] = [
  ["Vector", "monitor", COLLECTION],
  ["Hashtable", "monitor", MAP],
  [
    "BlockingQueue ConcurrentLinkedQueue ConcurrentLinkedDeque ConcurrentSkipListSet CopyOnWriteArrayList CopyOnWriteArraySet KeySetView",
    "concurrent",
    COLLECTION,
  ],
  ["ConcurrentMap", "concurrent", MAP],
  ["ArrayList LinkedList ArrayDeque PriorityQueue HashSet TreeSet EnumSet", "none", COLLECTION],
  ["HashMap TreeMap EnumMap IdentityHashMap WeakHashMap", "none", MAP],
  ["Collection Iterable", "abstract", COLLECTION],
  ["Map Dictionary", "abstract", MAP],
  [CURSOR, "none", "has* | read; next* previous forEachRemaining remove | update | | value; * | | | value;"],
  ["Scanner StringTokenizer StreamTokenizer", "none", BEAN],
  ["SplittableRandom", "none", BEAN, "split | write | | new SplittableRandom;"],
  ["Iterator Enumeration Spliterator", "abstract", ITERATOR],
  ["SimpleEntry", "none", ENTRY],
  ["Entry", "stateless", ENTRY],
  ["BaseStream", "stateless", STREAM],
  ["(builder)", "none", "add accept | write | value | this; build | read | | copy BaseStream; *;"],
  ["StringBuffer StringWriter ByteArrayOutputStream CharArrayWriter", "monitor", BUILDER],
  ["StringBuilder StringJoiner", "none", BUILDER],
  [
    `AtomicBoolean AtomicInteger AtomicLong AtomicReference AtomicIntegerArray AtomicLongArray AtomicReferenceArray
      AtomicMarkableReference AtomicStampedReference LongAdder DoubleAdder`,
    "concurrent",
    ATOMIC,
  ],
  ["LongAccumulator DoubleAccumulator", "concurrent", ATOMIC, "<new> | | kept _;"],
  ["Format", "none", FORMAT],
  ["Formatter", "none", "<new> | | written _; format | write | text | this; toString | read; *;"],
  ["Calendar", "none", CALENDAR],
  ["Matcher", "none", MATCHER],
  ["BitSet", "none", BITS],
  [`${[...FILTERS].join(" ")} CharsetEncoder CharsetDecoder`, "none", DIGEST],
  [[...MAKES_PROCESSOR.values()].join(" "), "none"],
  ["BreakIterator", "none", BEAN, "current | read;"],
  ["Date IntSummaryStatistics LongSummaryStatistics DoubleSummaryStatistics", "none", BEAN],
  ["Buffer", "none", BUFFER],
  ["Optional OptionalInt OptionalLong OptionalDouble Reference ThreadLocal", "stateless", HOLDER],
  ["PrintStream PrintWriter Logger Log", "stateless", PRINTER],
  ["Lock ReadWriteLock StampedLock Condition", "stateless", LOCK],
  ["Throwable", "stateless", THROWABLE],
  [
    `String Number Boolean Character Random Pattern Locale UUID Charset TimeUnit Temporal TemporalAmount DateTimeFormatter
      ZoneId Clock File Path URI URL InetAddress Level Currency StackTraceElement`,
    "stateless",
    VALUE,
  ],
];

const CLASSES = ROWS.map(([types, protection, ...tables]) => ({
  types: names(types),
  protection,
  methods: new Methods(...tables),
}));

const classes = new Map<string, JdkClass | undefined>();

/** What is known of an object that is or extends these types. */
export function jdkClassOf(types: readonly string[]): JdkClass | undefined {
  return getOrAdd(classes, types.join(), () => {
    const all = types.flatMap((name) => [...supertypesOf(name)]);
    return CLASSES.find((each) => all.some((name) => each.types.has(name)));
  });
}

export const ARRAY: JdkClass = { protection: "none", methods: new Methods("clone | read | | copy []; *;") };
export const VALUES = new Methods(VALUE);
/** For a receiver whose class is not known: the tables in which a method's name says enough. */
export const BY_NAME = [STREAM, COLLECTION, MAP, ITERATOR, HOLDER, PRINTER].map(
  (table) => new Methods(table),
);
/** Updaters and VarHandles have these methods too, after the arguments that say which object is meant. */
export const ATOMICS = new Methods(ATOMIC, "get getVolatile | read | | value;");

const made = (type: string) => `* | | read | new ${type};`;
const immutable = (type: string) => `of | | items | new ${type}; copyOf | | all | new ${type};`;

/** In these, `Self` is the class that the call names. */
const STATIC_ROWS: readonly (readonly [string, string])[] = [
  ["Collections", COLLECTIONS],
  ["Arrays", ARRAYS],
  ["List Set", immutable("Self")],
  [
    "EnumSet",
    "copyOf | | all | new EnumSet; allOf complementOf range | | instances | new EnumSet; noneOf | | | new EnumSet; of | | items | new EnumSet;",
  ],
  [
    "Map",
    `of | | key value key value key value key value key value key value key value key value key value key value | new Map;
      copyOf ofEntries | | all | new Map; entry | | key value | new Entry;`,
  ],
  ["HashMap HashSet LinkedHashMap LinkedHashSet WeakHashMap", "new* | | | new Self;"],
  ["ConcurrentHashMap", "newKeySet | | | new KeySetView;"],
  ["Stream IntStream LongStream DoubleStream StreamSupport", STREAM_FACTORIES],
  ["Spliterators", "iterator | | this | view Iterator; * | | this _ | view Spliterator;"],
  ["Optional OptionalInt OptionalLong OptionalDouble", "of ofNullable empty | | value | new Self;"],
  ["ThreadLocal", "withInitial | | kept | new ThreadLocal;"],
  ["Comparator Entry", "comparing* naturalOrder reverseOrder nulls* | | kept | new Comparator;"],
  [
    "Function UnaryOperator BinaryOperator Predicate",
    "identity not isEqual minBy maxBy | | kept | new Self;",
  ],
  [
    "Objects",
    `requireNonNull | | result f(); requireNonNullElse | | result; requireNonNullElseGet | | result f()>result;
      toString | | text; equals deepEquals hash hashCode | | hashed; compare | | value value f(value,value); *;`,
  ],
  ["System", "arraycopy | read | this _ filled _; getProperties | | | new Properties; *;"],
  ["String MessageFormat", "concat valueOf format join | | text; * | | read;"],
  [
    "Collectors",
    "to* grouping* partitioningBy joining counting summ* averaging* mapping flatMapping filtering collectingAndThen reducing minBy maxBy teeing | | | new Collector;",
  ],
  ["Collector", "of | | | new Collector;"],
  [
    "Files",
    "lines list walk find | | _ f(_) | new BaseStream; newDirectoryStream | | _ f(_); walkFileTree | | _ f(_,_); readAllBytes | | | new []; readAllLines | | | new ArrayList; write* | | read;",
  ],
  ["Preconditions Validate Assert Verify", "checkNotNull notNull notEmpty verifyNotNull | | result _; *;"],
  ["StringUtils Strings", "* | | read;"],
  ["Enum", "valueOf | | instances _ | value;"],
  ["ServiceLoader", "load* | | instances _ | new Iterable;"],
  ["AccessController", "* | | f()>result _;"],
  ["Calendar", made("Calendar")],
  ["BreakIterator", made("BreakIterator")],
  ["DateFormat NumberFormat DecimalFormat SimpleDateFormat", `get* | | | new Self;`],
  ["MessageDigest Cipher Mac Signature", "getInstance | | | new Self; * | | read;"],
  ["BitSet Date", "valueOf from | | read | new Self; *;"],
  ["ByteBuffer CharBuffer IntBuffer LongBuffer DoubleBuffer FloatBuffer ShortBuffer", made("Self")],
  [
    "Logger LoggerFactory LogFactory LogManager",
    "getLogger getLog getGlobal getRootLogger | | | new Logger; *;",
  ],
  [
    `Math StrictMath Integer Long Short Byte Double Float Boolean Character BigInteger BigDecimal Pattern Locale UUID Charset
      TimeUnit Duration Period Instant LocalDate LocalTime LocalDateTime ZonedDateTime OffsetDateTime DateTimeFormatter ZoneId
      Clock Path Paths URI InetAddress Level ThreadLocalRandom Modifier MDC`,
    "*;",
  ],
];

const STATICS = new Map(
  STATIC_ROWS.flatMap(([types, table]) =>
    [...names(types)].map((name) => [name, new Methods(table.replaceAll("Self", name))] as const),
  ),
);

export const staticsOf = (type: string): Methods | undefined => STATICS.get(type);

const DOCUMENTED_SAFE = names(`
  Object Class ClassLoader Thread ThreadGroup ThreadFactory Runtime Executor Future CompletionStage CompletionService Timer
  TimerTask Semaphore CountDownLatch CyclicBarrier Phaser Exchanger AbstractOwnableSynchronizer ReferenceQueue Member
  MethodHandle VarHandle AtomicIntegerFieldUpdater AtomicLongFieldUpdater AtomicReferenceFieldUpdater Comparator Collector
  Observable PropertyChangeSupport DataSource ServletContext ServletConfig FilterConfig Socket ServerSocket Channel
  ResourceBundle Enum Executors Cleaner StructuredTaskScope`);

/** Whether threads may share an object of this class, although its methods have no rows. */
export const isThreadSafe = (type: string) =>
  [...supertypesOf(type)].some((name) => DOCUMENTED_SAFE.has(name));
