function p = dogleg(g, B, radius)
  p = -B \ g;
  if norm(p) > radius
    u = cauchy(g, B, radius);
    d = p - u;
    p = u;
    if norm(g)^3 < radius * g' * B * g
      p = u + max(roots([d' * d, 2 * u' * d, u' * u - radius^2])) * d;
    end
  end
end
