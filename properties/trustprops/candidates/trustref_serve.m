function trustref_serve(solver)
  % Speak the line protocol for the named function, with each double as 16 hexadecimal digits.
  crash_dumps_octave_core(false);
  % Move the protocol's pipes to where the solver's own input and output miss them.
  io.in = fopen('/dev/null', 'r');  dup2(stdin, io.in);  dup2(fopen('/dev/null', 'r'), stdin);
  io.out = fopen('/dev/null', 'w'); dup2(stdout, io.out); dup2(stderr, stdout);
  trustref_globals();
  say(io, 'ready');
  while true
    [word, rest] = strtok(next_line(io));
    if strcmp(word, 'call')
      order = strsplit(strtrim(rest));
      continue
    end
    numbers = decode(rest(2:end));
    n = numbers(1);
    if strcmp(word, 'step')
      v = struct('radius', numbers(2), 'tol', numbers(3), 'g', numbers(4:3+n), ...
                 'B', reshape(numbers(4+n:end), n, n).', 'max_iter', 1000 * n);
      if any(strcmp(order, 'Binv')), v.Binv = pinv(v.B, realmin); end
    else
      v = struct('radius', numbers(2), 'max_radius', numbers(3), 'eta', numbers(4), ...
                 'gtol', numbers(5), 'max_iter', numbers(6), 'x0', numbers(7:end));
      v.fun = @(x) ask(io, 'fun', x);
      v.grad = @(x) ask(io, 'grad', x);
      v.hess = @(x) reshape(ask(io, 'hess', x), n, n);
    end
    given = cellfun(@(name) v.(name), order, 'UniformOutput', false);
    try
      p = feval(solver, given{:});
      say(io, reply(p, n));
    catch problem
      place = '';
      if numel(problem.stack) > 1 && problem.stack(1).line > 0
        place = sprintf(' (%s, line %d)', problem.stack(1).name, problem.stack(1).line);
      end
      message = regexprep(problem.message, {'\s+', '\S*/octave-\w+/'}, {' ', ''});
      say(io, ['error it raised: ' message place]);
    end
  end
end

function line = reply(p, n)
  if isstruct(p) && isfield(p, 'p'), p = p.p; elseif isstruct(p) && isfield(p, 'x'), p = p.x; end
  if ~isnumeric(p) || numel(p) ~= n || length(p) ~= n
    line = sprintf('malformed it returned a %s of size %s; expected a vector of length %d', ...
                   class(p), mat2str(size(p)), n);
  elseif max(abs(imag(p))) > n * eps * max(abs(real(p)))
    line = 'malformed it returned complex numbers';
  else
    line = ['answer ' encode(p)];
  end
end

function value = ask(io, name, x)
  say(io, [name ' ' encode(x)]);
  value = decode(next_line(io));
end

function say(io, line)
  fflush(stdout);
  fputs(io.out, [line "\n"]);
  fflush(io.out);
end

function line = next_line(io)
  line = '';
  while isempty(line)
    line = fgetl(io.in);
  end
  if ~ischar(line), exit(0); end
end

function text = encode(x)
  text = reshape(num2hex(full(double(real(x(:))))).', 1, []);
end

function x = decode(text)
  x = hex2num(reshape(text, 16, []).');
end
