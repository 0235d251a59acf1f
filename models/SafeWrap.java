// After listing 5.1 of Kidd's thesis. Each wrapper locks itself and not the stack, so the stack can change
// between size() and pop().
class Stack {
  private Object[] data = new Object[10];
  private int count = -1;

  public synchronized Object pop() {
    Object top = data[count];
    data[count--] = null;
    return top;
  }

  public synchronized void push(Object item) { data[++count] = item; }

  public synchronized int size() { return count + 1; }
}

public class SafeWrap {
  public synchronized Object popwrap(Stack stack) {
    return stack.size() > 0 ? stack.pop() : null;
  }

  public static void main(String[] args) {
    Stack stack = new Stack();
    stack.push(1);
    new Thread(() -> new SafeWrap().popwrap(stack)).start();
    new Thread(() -> new SafeWrap().popwrap(stack)).start();
  }
}
